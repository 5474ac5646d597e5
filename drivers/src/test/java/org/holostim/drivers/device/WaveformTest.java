package org.holostim.drivers.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WaveformTest {
    @Test
    void oneThatWouldLeaveTheOutputHighCannotBeBuilt() {
        assertThatThrownBy(() -> new Waveform(1000, Track.chain(Track.level(0, 1), Track.level(0.5, 1))))
                .hasMessageContaining("end at 0 V");
        assertThatThrownBy(() -> new Waveform(1000, Track.chain())).hasMessageContaining("end at 0 V");
    }

    @Test
    void aLevelNeedsAFiniteVoltageAndALength() {
        assertThatThrownBy(() -> Track.level(Double.NaN, 1)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> Track.level(1, -1)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void allItsLinesLastEquallyLong() {
        var mirrors = new Waveform.Mirrors(Track.level(0, 5), Track.level(0, 4));
        assertThatThrownBy(() -> new Waveform(1000, Track.level(0, 5), Optional.of(mirrors), Optional.empty(), false))
                .hasMessageContaining("equally long");
    }

    @Test
    void aTrackReadsTheSameSampleBySampleAndInBulk() {
        Track track = Track.chain(
                Track.level(1, 2),
                Track.level(9, 0),
                Track.loop(Track.chain(Track.level(2, 2), Track.of(new double[] {3, 4})), 7),
                Track.level(0, 1));
        double[] bulk = new double[10];
        track.fill(1, bulk, 1, 9);
        assertThat(LongStream.range(0, track.samples()).mapToDouble(track::at).toArray())
                .containsExactly(1, 1, 2, 2, 3, 4, 2, 2, 3, 0);
        assertThat(bulk).containsExactly(0, 1, 2, 2, 3, 4, 2, 2, 3, 0);
        assertThat(LongStream.range(0, track.samples()).map(track::steadyUntil).toArray())
                .containsExactly(2, 2, 4, 4, 5, 6, 8, 8, 9, 10);
    }

    @Test
    void lastsAsLongAsItsSamples() {
        assertThat(new Waveform(500_000, Track.chain(Track.level(1, 5000), Track.level(0, 1))).durationNanos())
                .isEqualTo(10_002_000);
    }
}
