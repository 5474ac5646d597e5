package org.holostim.controller.galvo;

import org.holostim.drivers.rig.GalvoSpec;

/**
 * The quickest way from one {@link Motion} to another that the voltage, speed and acceleration limits allow, with two steady
 * accelerations on each axis. Planners solve millions, so one object is solved again and again.
 */
public final class Hop {
    private static final int MAX_TRIES = 60;

    /** Held samples make the acceleration ripple by some per cent. */
    private static final double STATED_LIMIT_SHARE = 0.95;

    private final Axis x;
    private final Axis y;
    private double us;

    /** @param voltageShare how much of the rig's voltage limit to use */
    public Hop(GalvoSpec spec, double voltageShare) {
        x = new Axis(spec, spec.x(), voltageShare);
        y = new Axis(spec, spec.y(), voltageShare);
    }

    /**
     * Returns its time, which is infinite if the limits allow no way.
     *
     * @param leastUs above 0
     * @param stepUs rounds the time up to a multiple, unless it is 0
     */
    public double solve(Motion from, Motion to, double leastUs, double stepUs) {
        x.begin(from.x(), from.vx(), to.x(), to.vx());
        y.begin(from.y(), from.vy(), to.y(), to.vy());
        us = Math.max(leastUs, Math.max(x.leastUs(), y.leastUs()));
        for (int attempt = 0; attempt < MAX_TRIES; attempt++) {
            // An axis can be too fast to arrive a little later, so each rules out intervals and not just short times.
            for (double was = 0; us > was; ) {
                was = us;
                us = y.firstPossible(x.firstPossible(us));
            }
            us = stepUs == 0 ? us : Math.ceil(us / stepUs - 1e-9) * stepUs;
            boolean xFits = x.fit(us);
            if (y.fit(us) && xFits) {
                return us;
            }
            us *= attempt < 3 ? 1.01 : 1.1;
        }
        return Double.POSITIVE_INFINITY;
    }

    public double xAt(double atUs) {
        return x.at(atUs);
    }

    public double yAt(double atUs) {
        return y.at(atUs);
    }

    private static final class Axis {
        private final double spring;
        private final double drag;
        private final double force;
        private final double maxSpeed;
        private final double maxAcceleration;
        private double start;
        private double end;
        private double startSpeed;
        private double endSpeed;
        private double upward;
        private double downward;
        private double first;
        private double second;
        private double switchUs;

        Axis(GalvoSpec spec, GalvoSpec.Axis axis, double voltageShare) {
            double radPerUs = axis.naturalRadPerS() / 1e6;
            spring = radPerUs * radPerUs;
            drag = 2 * axis.damping() * radPerUs;
            force = spring * voltageShare * spec.maxVolts() * spec.umPerVolt();
            maxSpeed = STATED_LIMIT_SHARE * spec.maxSpeedUmPerUs();
            maxAcceleration = STATED_LIMIT_SHARE * spec.maxAccelerationUmPerUs2();
        }

        void begin(double from, double fromSpeed, double to, double toSpeed) {
            start = from;
            end = to;
            startSpeed = fromSpeed;
            endSpeed = toSpeed;
            bound(fromSpeed);
        }

        /** What the servo has left for accelerating, after its spring and friction. */
        private void bound(double switchSpeed) {
            double fastest = Math.max(switchSpeed, Math.max(startSpeed, endSpeed));
            double slowest = Math.min(switchSpeed, Math.min(startSpeed, endSpeed));
            upward = Math.min(
                    maxAcceleration, Math.max(0.02 * force, force - spring * Math.max(start, end) - drag * fastest));
            downward = Math.min(
                    maxAcceleration, Math.max(0.02 * force, force + spring * Math.min(start, end) + drag * slowest));
        }

        double leastUs() {
            return Math.abs(end - start) / maxSpeed;
        }

        /** The distance must lie between the least and the most that the two accelerations can cover: two quadratics. */
        double firstPossible(double us) {
            double change = endSpeed - startSpeed;
            double linear = change * (upward - downward);
            double cross = (upward + downward) * (startSpeed + endSpeed);
            double constant = 2 * (upward + downward) * (end - start);
            return pastRoots(
                    linear - cross,
                    constant - change * change,
                    pastRoots(linear + cross, -constant - change * change, us));
        }

        private double pastRoots(double linear, double constant, double us) {
            double square = upward * downward;
            if ((square * us + linear) * us + constant >= -1e-9) {
                return us;
            }
            return Math.max(us, (Math.sqrt(linear * linear - 4 * square * constant) - linear) / (2 * square));
        }

        /** Takes the gentlest way that lasts so long. Returns whether it keeps within the limits, and learns if not. */
        boolean fit(double us) {
            double middle = (upward - downward) / 2;
            double excess = end - start - (startSpeed + endSpeed) / 2 * us;
            double change = endSpeed - startSpeed - middle * us;
            double swing = Math.copySign(
                            2 * Math.abs(excess) + Math.sqrt(4 * excess * excess + change * change * us * us), excess)
                    / (us * us);
            switchUs = swing == 0 ? 0 : (us + change / swing) / 2;
            first = middle + swing;
            second = middle - swing;
            double switchSpeed = startSpeed + first * switchUs;
            double atSwitch = drag * switchSpeed + spring * (start + (startSpeed + switchSpeed) / 2 * switchUs);
            double most = Math.max(
                    Math.max(Math.abs(first + drag * startSpeed + spring * start), Math.abs(first + atSwitch)),
                    Math.max(Math.abs(second + drag * endSpeed + spring * end), Math.abs(second + atSwitch)));
            if (most <= force * (1 + 1e-6)
                    && Math.abs(switchSpeed) <= maxSpeed
                    && Math.abs(middle) + Math.abs(swing) <= maxAcceleration * (1 + 1e-6)) {
                return true;
            }
            bound(switchSpeed);
            return false;
        }

        double at(double us) {
            double early = Math.min(us, switchUs);
            double late = us - early;
            return start
                    + (startSpeed + first * early / 2) * early
                    + (startSpeed + first * early + second * late / 2) * late;
        }
    }
}
