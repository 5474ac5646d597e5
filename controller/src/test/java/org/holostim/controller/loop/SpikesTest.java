package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.holostim.controller.internal.spikes.Onsets;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class SpikesTest {
    private static ObjectNode spikes(double toleranceMs, String... times) {
        ObjectNode command = Commands.of("s", "spikes").put("duration_ms", 2).put("tolerance_ms", toleranceMs);
        for (int cell = 0; cell < times.length; cell++) {
            command.withArrayProperty("targets")
                    .addObject()
                    .put("x_um", 30 + 25 * cell)
                    .put("y_um", 20)
                    .put("power_mw", 3)
                    .set("spikes_ms", Json.MAPPER.readTree(times[cell]));
        }
        return command;
    }

    private static List<String> played(TestRig rig, double firstMs) {
        long zeroNanos = rig.flashes.getFirst().startNanos() - Nanos.ofMillis(firstMs);
        return rig.events("stimulus").stream()
                .map(event -> Json.plain((event.get("onset_ns").asLong() - zeroNanos) / 1e6) + event.get("labels"))
                .toList();
    }

    @Test
    void nearSpikesShareAHologramAndTheReplySaysWhatMoved() {
        try (var rig = new TestRig("").armed()) {
            ObjectNode reply = rig.call(spikes(1, "[50, 10]", "[11.5, 30]", "49", "[]"));
            assertThat(played(rig, 10.75)).containsExactly("10.75[\"0\",\"1\"]", "30[\"1\"]", "49.5[\"0\",\"2\"]");
            assertThat(reply.get("moved_ms")).hasToString("[[-0.5,0.75],[-0.75,0.0],[0.5],[]]");
            assertThat(reply.get("holograms").asInt()).isEqualTo(3);
            assertThat(reply.get("moved_spikes").asInt()).isEqualTo(4);
            assertThat(reply.get("worst_moved_ms").asDouble()).isEqualTo(0.75);
        }
    }

    @Test
    void spikesAreMovedApartForTheSlmAndTheGalvos() {
        try (var rig = new TestRig("").armed()) {
            ObjectNode command = spikes(1, "[10]", "[17]");
            command.putObject("spiral").put("diameter_um", 10).put("turns", 2);
            ObjectNode reply = rig.call(command);
            assertThat(outcome(reply)).isEqualTo("done");
            assertThat(reply.get("worst_late_ms").asDouble()).isZero();
            assertThat((rig.flashes.getLast().startNanos()
                                    - rig.flashes.getFirst().startNanos())
                            / 1e6)
                    .isBetween(8.4, 9.0);
        }
    }

    @Test
    void aBurstOnOneCellMayBeFasterThanTheSlm() {
        try (var rig = new TestRig("").armed()) {
            assertThat(outcome(rig.call(spikes(0, "[0, 4, 8]", "[40]")))).isEqualTo("done");
            assertThat(played(rig, 0)).containsExactly("0[\"0\"]", "4[\"0\"]", "8[\"0\"]", "40[\"1\"]");
        }
    }

    @Test
    void spikesThatCannotBeMetAreListed() {
        try (var rig = new TestRig("").armed()) {
            JsonNode error = rig.call(spikes(0.5, "[10, 100]", "[14, 50, 103]")).get("error");
            assertThat(error.get("field").asString()).isEqualTo("targets[1].spikes_ms[0]");
            assertThat(error.get("unmet_spikes").findValuesAsString("spike_ms")).containsExactly("14.0", "103.0");
            assertThat(rig.litMs()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"[-1]", "[\"3\"]", "[1e400]", "[[1]]", "{}", "[]"})
    void badTimesAreMalformed(String times) {
        try (var rig = new TestRig("").armed()) {
            assertThat(outcome(rig.call(spikes(1, "[777]").toString().replace("[777]", times))))
                    .isEqualTo("refused malformed");
        }
    }

    /** Every set of onsets within 14 samples is tried. */
    @Test
    void noGroupingHasFewerHologramsAndNoneIsMissed() {
        var random = new SplittableRandom(5);
        int feasible = 0;
        for (int round = 0; round < 1500; round++) {
            int tolerance = random.nextInt(4);
            int period = random.nextInt(1, 6);
            List<Onsets.Spike> spikes = IntStream.range(0, random.nextInt(1, 8))
                    .mapToObj(i -> new Onsets.Spike(random.nextInt(3), i, random.nextInt(11)))
                    .toList();
            OptionalInt fewest = IntStream.range(1, 1 << 14)
                    .filter(set -> IntStream.range(1, period).allMatch(gap -> (set & (set >> gap)) == 0)
                            && Integer.bitCount(set) <= spikes.size()
                            && serves(set, spikes, tolerance))
                    .map(Integer::bitCount)
                    .min();
            Onsets.Outcome outcome = Onsets.of(spikes, tolerance, period, 100);
            assertThat(outcome.groups().size())
                    .as("%s within %d, %d apart", spikes, tolerance, period)
                    .isEqualTo(fewest.orElse(0));
            assertThat(outcome.unmet().isEmpty()).isEqualTo(fewest.isPresent());
            long last = -period;
            for (Onsets.Group group : outcome.groups()) {
                assertThat(group.onset()).isGreaterThanOrEqualTo(last + period);
                assertThat(group.spikes())
                        .allMatch(spike -> Math.abs(spike.time() - group.onset()) <= tolerance)
                        .extracting(Onsets.Spike::cell)
                        .doesNotHaveDuplicates();
                last = group.onset();
            }
            if (fewest.isPresent()) {
                assertThat(outcome.groups().stream().flatMap(group -> group.spikes().stream()))
                        .containsExactlyInAnyOrderElementsOf(spikes);
                feasible++;
            }
        }
        assertThat(feasible).isBetween(300, 1200);
    }

    private static boolean serves(int onsets, List<Onsets.Spike> spikes, int tolerance) {
        int[] free = {onsets, onsets, onsets};
        for (int time = 0; time < 11; time++) {
            for (Onsets.Spike spike : spikes) {
                if (spike.time() == time) {
                    int near = free[spike.cell()] & ((2 << (time + tolerance)) - (1 << Math.max(0, time - tolerance)));
                    if (near == 0) {
                        return false;
                    }
                    free[spike.cell()] -= Integer.lowestOneBit(near);
                }
            }
        }
        return true;
    }
}
