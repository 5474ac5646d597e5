package org.holostim.drivers.rig;

/** A volume, such as a blood vessel or an electrode, in which no target may lie. */
public sealed interface KeepOut {
    String name();

    /** How far inside the point lies. Negative outside. */
    double depthUm(SamplePoint point);

    /** The same for the deepest point of a level disc. */
    double depthUm(SamplePoint centre, double discRadiusUm);

    /** Where a point gets by going sideways toward another, by no more than a distance. */
    private static SamplePoint toward(SamplePoint from, double xUm, double yUm, double mostUm) {
        double distanceUm = Math.hypot(xUm - from.xUm(), yUm - from.yUm());
        double part = distanceUm <= mostUm ? 1 : mostUm / distanceUm;
        return from.plus(part * (xUm - from.xUm()), part * (yUm - from.yUm()), 0);
    }

    record Sphere(String name, SamplePoint centre, double radiusUm) implements KeepOut {
        public Sphere {
            Ranges.require("keep_out.radius_um", radiusUm, 0.001, 1_000_000);
        }

        @Override
        public double depthUm(SamplePoint point) {
            return radiusUm - centre.distanceUm(point);
        }

        @Override
        public double depthUm(SamplePoint disc, double discRadiusUm) {
            return depthUm(toward(disc, centre.xUm(), centre.yUm(), discRadiusUm));
        }
    }

    record Box(String name, SamplePoint min, SamplePoint max) implements KeepOut {
        public Box {
            if (!(min.xUm() < max.xUm() && min.yUm() < max.yUm() && min.zUm() < max.zUm())) {
                throw new IllegalArgumentException(
                        "keep_out \"" + name + "\": min_um must be below max_um on every axis");
            }
        }

        @Override
        public double depthUm(SamplePoint point) {
            double x = Math.min(point.xUm() - min.xUm(), max.xUm() - point.xUm());
            double y = Math.min(point.yUm() - min.yUm(), max.yUm() - point.yUm());
            double z = Math.min(point.zUm() - min.zUm(), max.zUm() - point.zUm());
            return Math.min(x, Math.min(y, z));
        }

        @Override
        public double depthUm(SamplePoint disc, double discRadiusUm) {
            double x = Math.clamp(disc.xUm(), min.xUm(), max.xUm());
            double y = Math.clamp(disc.yUm(), min.yUm(), max.yUm());
            double depthUm = depthUm(toward(disc, x, y, discRadiusUm));
            double furtherUm = discRadiusUm - Math.hypot(x - disc.xUm(), y - disc.yUm());
            return depthUm < 0
                    ? depthUm
                    : Math.max(
                            depthUm,
                            depthUm(toward(
                                    new SamplePoint(x, y, disc.zUm()),
                                    (min.xUm() + max.xUm()) / 2,
                                    (min.yUm() + max.yUm()) / 2,
                                    Math.max(0, furtherUm))));
        }
    }
}
