package org.holostim.twin.check;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;

/**
 * A focus that nobody asked for.
 *
 * @param powerMw that of a perfect focus with the same peak
 * @param keepOut the name of the volume that it lies in
 */
public record Stray(Kind kind, SamplePoint at, double powerMw, Optional<String> keepOut) {
    /** A ghost may be any peak that the hologram or the AODs make, down to speckle. */
    public enum Kind {
        GHOST,
        ZERO_ORDER,
        /** A copy of a target that the SLM's grid of pixels makes. */
        REPLICA;

        public String spelling() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** As a sentence would name it. */
        public String words() {
            return switch (this) {
                case GHOST -> "a ghost";
                case ZERO_ORDER -> "the zero order";
                case REPLICA -> "a replica";
            };
        }
    }

    private static final int TRIES = 6;

    /** The light of a disc or a picture has speckle up to its edge, and a little beyond. */
    private static final double AROUND_SHAPES_UM = 5;

    static Stray of(Kind kind, SamplePoint at, double powerMw, Rig rig) {
        return new Stray(
                kind,
                at,
                powerMw,
                rig.keepOuts().stream()
                        .filter(volume -> volume.depthUm(at) >= 0)
                        .map(KeepOut::name)
                        .findFirst());
    }

    /** Those of a hologram, strongest first, given its foci and the shapes above and below which none is sought. */
    static List<Stray> in(Light light, double laserMw, List<SamplePoint> foci, List<Target> shapes, Rig rig) {
        Focus zero = light.zeroOrder();
        double widthUm = 4 * light.focalWidthUm();
        boolean zeroIsTarget =
                foci.stream().anyMatch(at -> at.distanceUm(zero.at()) < widthUm) || isNear(zero.at(), shapes);
        Stream<Stray> ghosts = light
                .otherFoci(Stream.concat(foci.stream(), Stream.of(zero.at())).toList(), at -> isNear(at, shapes), TRIES)
                .stream()
                .map(focus -> of(Kind.GHOST, focus.at(), focus.share() * laserMw, rig));
        return Stream.concat(
                        ghosts,
                        zeroIsTarget
                                ? Stream.empty()
                                : Stream.of(of(Kind.ZERO_ORDER, zero.at(), zero.share() * laserMw, rig)))
                .sorted(Comparator.comparingDouble(Stray::powerMw).reversed())
                .toList();
    }

    private static boolean isNear(SamplePoint at, List<Target> shapes) {
        return shapes.stream()
                .map(Target::corners)
                .anyMatch(box -> at.xUm() > box.getFirst().xUm() - AROUND_SHAPES_UM
                        && at.xUm() < box.getLast().xUm() + AROUND_SHAPES_UM
                        && at.yUm() > box.getFirst().yUm() - AROUND_SHAPES_UM
                        && at.yUm() < box.getLast().yUm() + AROUND_SHAPES_UM);
    }
}
