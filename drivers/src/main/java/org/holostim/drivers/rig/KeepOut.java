package org.holostim.drivers.rig;

/** A volume, such as a blood vessel or an electrode, in which no target may lie. */
public sealed interface KeepOut {
    String name();

    /** How far inside the point lies. Negative outside. */
    double depthUm(SamplePoint point);

    record Sphere(String name, SamplePoint centre, double radiusUm) implements KeepOut {
        public Sphere {
            Ranges.require("keep_out.radius_um", radiusUm, 0.001, 1_000_000);
        }

        @Override
        public double depthUm(SamplePoint point) {
            return radiusUm - centre.distanceUm(point);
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
    }
}
