package org.holostim.sim.tissue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.TissueSpec;
import org.junit.jupiter.api.Test;

class TissueTest {
    private static final long MS = 1_000_000;

    private static Tissue tissue(int cells) {
        return new Tissue(new TissueSpec(TissueSpec.scatter(cells, 750, 0, 15, 0), 15, 0, 7));
    }

    @Test
    void fourInFiveAreExcitatoryAndBothKindsFireAtAFewHertz() {
        Tissue tissue = tissue(200);
        tissue.advanceTo(0);
        int[] spikes = new int[2];
        tissue.watch((_, fired) -> fired.stream().forEach(cell -> spikes[Network.isExcitatory(cell) ? 0 : 1]++));
        tissue.advanceTo(1000 * MS);
        assertThat(IntStream.range(0, 200).filter(Network::isExcitatory)).hasSize(160);
        assertThat(List.of(spikes[0] / 160.0, spikes[1] / 40.0))
                .allSatisfy(hertz -> assertThat(hertz).isBetween(2.0, 15.0));
    }

    @Test
    void calciumIsARampOf45AndADecayOf150MillisecondsForEachSpike() {
        Tissue tissue = tissue(1);
        List<Long> spikes = new ArrayList<>();
        tissue.watch((nanos, fired) -> fired.stream().forEach(_ -> spikes.add(nanos / MS)));
        for (long ms = 0; ms < 1000; ms++) {
            tissue.advanceTo(ms * MS);
            long now = ms;
            assertThat(tissue.calcium(0))
                    .isCloseTo(
                            spikes.stream()
                                    .mapToDouble(at -> 0.2
                                            * (now - at <= 45 ? (now - at) / 45.0 : Math.exp(-(now - at - 45) / 150.0)))
                                    .sum(),
                            within(1e-9));
        }
        assertThat(spikes).hasSizeGreaterThan(5);
    }
}
