package org.holostim.drivers.rig;

/** A volume, such as a blood vessel or an electrode, in which no target may lie. */
public sealed interface KeepOut {
    String name();

    /** How far inside the point lies. Negative outside. */
    double depthUm(SamplePoint point);

    /** The same for the deepest point of a level disc. */
    double depthUm(SamplePoint centre, double discRadiusUm);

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
            return radiusUm
                    - Math.hypot(Math.max(0, centre.lateralDistanceUm(disc) - discRadiusUm), centre.zUm() - disc.zUm());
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
            double x = Math.min(disc.xUm() - min.xUm(), max.xUm() - disc.xUm());
            double y = Math.min(disc.yUm() - min.yUm(), max.yUm() - disc.yUm());
            double z = Math.min(disc.zUm() - min.zUm(), max.zUm() - disc.zUm());
            // The deepest point lies straight across the further face, or else equally far inside both faces of a
            // corner.
            double lateral = Math.abs(x - y) >= discRadiusUm
                    ? Math.min(x, y) + discRadiusUm
                    : (x + y + Math.sqrt(2 * discRadiusUm * discRadiusUm - (x - y) * (x - y))) / 2;
            double halfWidthUm = Math.min(max.xUm() - min.xUm(), max.yUm() - min.yUm()) / 2;
            return Math.min(lateral, Math.min(halfWidthUm, z));
        }
    }
}
