package org.holostim.controller.aod;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChirpPlannerTest {
    private static AodSpec spec(String toml) {
        return RigFile.parse(toml, "test").rig().aod().orElseThrow();
    }

    private static final AodSpec REFERENCE = spec("");

    private static Dwell plan(AodSpec spec, Triggering triggering, double chirp) {
        return new ChirpPlanner(spec, triggering)
                .plan(List.of(new SamplePoint(0, 0, 7.70 * chirp)))
                .getFirst();
    }

    /** The paper's column "> 0.25" is taken at 0.3, and its 6.66 is 20/3. */
    @ParameterizedTest(name = "{0} MHz/µs")
    @CsvSource({
        "0,0,0,1,20",
        "0.05,1,1,1,20",
        "0.1,2,1,2,10",
        "0.15,3,1,3,6.666667",
        "0.2,4,1,4,5",
        "0.25,5,1,5,4",
        "0.3,6,1.2,5,4",
        "0.5,10,2,5,4",
        "1,20,4,5,4",
        "2,40,8,5,4"
    })
    void tableOneComesOutForEitherSign(double chirp, double singleMhz, double multiMhz, int triggers, double rampUs) {
        for (double signed : new double[] {chirp, -chirp}) {
            Dwell single = plan(REFERENCE, Triggering.SINGLE, signed);
            Dwell multi = plan(REFERENCE, Triggering.MULTI, signed);
            // One step of the chip's slope is 1.5e-5 MHz/µs, which over a dwell is 3e-4 MHz.
            assertThat(single.bandwidthMhz()).isCloseTo(singleMhz, within(1.5e-4));
            assertThat(multi.bandwidthMhz()).isCloseTo(multiMhz, within(1.5e-4));
            assertThat(multi.chirpMhzPerUs()).isCloseTo(signed, within(7.5e-6));
            assertThat(List.of(single.triggers(), multi.triggers())).containsExactly(1, triggers);
            assertThat(multi.rampUs()).isCloseTo(rampUs, within(1e-6));
        }
    }

    @Property(tries = 300, seed = "6")
    void noRampIsShorterThanTheAccessTimeAndNoneIsWiderThanItMustBe(
            @ForAll @IntRange(min = 300, max = 1500) int dwellSamples,
            @ForAll @DoubleRange(min = 0.7, max = 11) double accessUs,
            @ForAll @IntRange(min = -20_000, max = 20_000) int tenThousandths) {
        double dwellUs = dwellSamples / 25.0;
        double chirp = tenThousandths / 1e4;
        AodSpec r = REFERENCE;
        var planner = new ChirpPlanner(
                new AodSpec(1064, 650, 75, 1, dwellUs, accessUs, 7.7, 2, 50, 0.25, r.acceptance(), r.band(), r.dds()),
                Triggering.MULTI);
        int triggers = planner.triggers(chirp);
        assertThat(planner.dwells().shortestRampUs(triggers)).isGreaterThanOrEqualTo(accessUs - 1e-9);
        assertThat(Math.abs(chirp) * dwellUs / triggers <= 1 + 1e-5
                        || planner.dwells().shortestRampUs(triggers + 1) < accessUs)
                .isTrue();
        assertThat(triggers == 1 || Math.abs(chirp) * dwellUs / (triggers - 1) > 1)
                .isTrue();
    }

    @Test
    void flatteningBringsEveryPointDownToTheWeakest() {
        List<SamplePoint> points = DoubleStream.of(0, 2, -7.7)
                .mapToObj(z -> new SamplePoint(0, 0, z))
                .toList();
        double weakest = plan(REFERENCE, Triggering.SINGLE, -1).relativePower();
        assertThat(new ChirpPlanner(REFERENCE, Triggering.FLAT).plan(points))
                .allSatisfy(dwell -> assertThat(dwell.relativePower()).isCloseTo(weakest, withinPercentage(0.5)));
    }

    @Test
    void aMeasuredTableReplacesTheFittedCurve() {
        AodSpec measured = spec("aod.acceptance_table = [[74, 1], [76, 1]]\naod.band_table = [[40, 1], [110, 1]]");
        assertThat(plan(measured, Triggering.SINGLE, 1).relativePower()).isCloseTo(0.1, within(0.013));
        assertThat(plan(measured, Triggering.MULTI, 0.25).relativePower()).isCloseTo(3.9 / 4, within(0.002));
        assertThatThrownBy(() -> spec("aod.acceptance_table = [[76, 1], [74, 1]]"))
                .hasMessageContainingAll("aod.acceptance_table", "row 2");
        assertThatThrownBy(() -> spec("aod.band_table = [[74, 1], [76, 80]]")).hasMessageContaining("from 0 to 1");
    }

    @Test
    void aRigThatCannotLoadAPointIsRefusedWhenItIsRead() {
        assertThatThrownBy(() -> spec("dds = { sample_rate_hz = 10e6, guard_ns = 200 }"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("275 samples take 27.50 µs");
    }
}
