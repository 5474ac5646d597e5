package org.holostim.twin.check;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Picture;

/** What a stimulus has to show, beyond its table of targets. */
public sealed interface Evidence {
    default boolean passed() {
        return true;
    }

    /**
     * The SLM's frame, and its light while it was steadiest.
     *
     * @param light with the galvos at the first of their stops
     * @param ofFoci whether that light is the whole stimulus, and its targets are points
     */
    record Pattern(PhaseFrame frame, Light light, boolean ofFoci) implements Evidence {}

    /** The asked and the delivered irradiance around the worst disc or picture. */
    record Likeness(int target, Picture asked, Picture delivered, double stepUm) implements Evidence {}

    /** One moment of the galvos. Both places are where the beam would land. */
    record Stop(double us, SamplePoint commanded, SamplePoint reached, boolean lit) {}

    /**
     * The galvos' first sweep, round or cycle.
     *
     * @param worstUm between the mirrors and the asked path under any of the light; empty for a scan, which asks for none
     */
    record Trail(List<Stop> stops, OptionalDouble worstUm, double toleranceUm, double somaRadiusUm)
            implements Evidence {
        @Override
        public boolean passed() {
            return worstUm.orElse(0) <= toleranceUm;
        }
    }

    /**
     * One cell's ΔF/F at even times.
     *
     * @param truth empty if the tissue has no cell there
     */
    record Trace(int target, String label, List<Double> recorded, List<Double> truth) {
        /** Pearson's; empty if either is flat or missing. */
        public OptionalDouble correlation() {
            if (truth.isEmpty()) {
                return OptionalDouble.empty();
            }
            double r =
                    covariance(recorded, truth) / Math.sqrt(covariance(recorded, recorded) * covariance(truth, truth));
            return Double.isFinite(r) ? OptionalDouble.of(r) : OptionalDouble.empty();
        }

        private static double covariance(List<Double> a, List<Double> b) {
            double meanA = a.stream().mapToDouble(value -> value).average().orElseThrow();
            double meanB = b.stream().mapToDouble(value -> value).average().orElseThrow();
            return IntStream.range(0, a.size())
                    .mapToDouble(i -> (a.get(i) - meanA) * (b.get(i) - meanB))
                    .sum();
        }
    }

    record Traces(double stepMs, List<Trace> cells) implements Evidence {
        /** Of the cells that have one, in rising order. */
        public double[] correlations() {
            return cells.stream()
                    .flatMapToDouble(cell -> cell.correlation().stream())
                    .sorted()
                    .toArray();
        }
    }

    /** The four channels at one moment. */
    record Tones(double us, List<Double> mhz) {}

    /** What drove the AODs in the first dwells. */
    record Sound(AodSpec spec, Truth.Scanners truth, boolean multiTrigger, List<Tones> tones) implements Evidence {}
}
