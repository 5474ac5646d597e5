package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.Update;
import org.holostim.controller.internal.optics.Monomials;

/**
 * Where everything lies in the arrays that the host and the kernels share. All are floats, which hold counts and serial
 * numbers exactly.
 */
final class Memory {
    /** Work items in a group, for every kernel. Two-dimensional groups are {@link #LANES} by {@link #SQUADS}. */
    static final int GROUP = 128;

    static final int LANES = 16;
    static final int SQUADS = GROUP / LANES;

    /** Targets in one upload. */
    static final int BATCH = GROUP;

    /** Every array has room for the largest pattern, so that no count of targets compiles or allocates anything. */
    static final int CAPACITY = (Target.MAX_COUNT + BATCH - 1) / BATCH * BATCH;

    static final int MOST_POWERS = (Monomials.MOST_DEGREE + 1) * (Monomials.MOST_DEGREE + 2) / 2;

    /** An upload of targets: a header, and then one run of {@link #BATCH} for each part. */
    static final class Batch {
        static final int SERIAL = 0;
        static final int FIRST = 1;

        /** This many runs follow the drive's: the exact lens's two, and one for each power in the aberrations. */
        static final int LENS_RUNS = 2;

        static final int TILT_X = 3;
        static final int TILT_Y = TILT_X + BATCH;
        static final int CURVATURE = TILT_Y + BATCH;
        static final int WANTED = CURVATURE + BATCH;
        static final int DRIVE_RE = WANTED + BATCH;
        static final int DRIVE_IM = DRIVE_RE + BATCH;
        static final int LAYER_END = DRIVE_IM + BATCH;
        static final int LAYER_CURVATURE = LAYER_END + BATCH;
        static final int POWERS = LAYER_CURVATURE + BATCH;

        private Batch() {}

        static int size(boolean exactLens) {
            return exactLens ? POWERS + MOST_POWERS * BATCH : LAYER_END;
        }
    }

    /** What one step is to do. A flag is 0 or 1. */
    static final class Order {
        static final int SERIAL = 0;
        static final int LOAD_SERIAL = 1;
        static final int TARGETS = 2;
        static final int TILES = 3;
        static final int SLOT = 4;

        static final int REWEIGHTS = 5;
        static final int EXPONENT = 6;
        static final int STRIDE = 7;
        static final int MOMENTUM = 8;
        static final int MAX_TURN = 9;

        /** Balancing steps since the last fresh one, this one included; 0 for any other update. */
        static final int BALANCES = 10;

        /** 0 for a pass over every pixel. */
        static final int COMPRESSION = 11;

        static final int FIRST_QUAD = 12;
        static final int LINEAR_GAIN = 13;
        static final int SCALE = 14;
        static final int DRAWS = 15;
        static final int CALIBRATES = 16;
        static final int REHEARSES = 17;

        /** This is the highest degree in the targets' own aberrations, or −1. */
        static final int DEGREE = 18;

        /** This flag chooses {@link PixelSweep} over {@link Sweep}. */
        static final int BY_PIXELS = 19;

        /** This is where the slot's frame begins, in blocks of {@link Slot#FRAME_HEADER} bytes so that a float holds it. */
        static final int FRAME_BLOCK = 20;

        static final int SIZE = 21;

        private Order() {}
    }

    /** What stays on the device. A complex vector's imaginary parts follow its real ones, {@link #IM} later. */
    static final class State {
        static final int IM = CAPACITY;
        static final int COMPLEX = 2 * CAPACITY;
        static final int PAST_STEPS = Update.Balance.MEMORY + 1;

        static final int TILT_X = 0;
        static final int TILT_Y = TILT_X + CAPACITY;
        static final int CURVATURE = TILT_Y + CAPACITY;
        static final int WANTED = CURVATURE + CAPACITY;

        // Each target has the number of the first target beyond its layer, and that layer's curvature. See Layers.
        static final int LAYER_END = WANTED + CAPACITY;
        static final int LAYER_CURVATURE = LAYER_END + CAPACITY;
        static final int POWERS = LAYER_CURVATURE + CAPACITY;
        static final int TURN = POWERS + MOST_POWERS * CAPACITY;
        static final int DRIVE = TURN + CAPACITY;
        static final int FIELDS = DRIVE + COMPLEX;
        static final int CORRECTION = FIELDS + COMPLEX;
        static final int PAST_DRIVES = CORRECTION + COMPLEX;
        static final int PAST_SHORTFALLS = PAST_DRIVES + PAST_STEPS * COMPLEX;
        static final int GAIN = PAST_SHORTFALLS + PAST_STEPS * COMPLEX;

        // Each group of each kernel stamps its work with a serial number, since the runtime reports no failed launch.
        static final int STEER_STAMP = GAIN + 1;
        static final int LOAD_STAMPS = STEER_STAMP + 1;
        static final int GATHER_STAMPS = LOAD_STAMPS + CAPACITY / BATCH;
        static final int TILE_STAMPS = GATHER_STAMPS + CAPACITY / LANES;

        private State() {}
    }

    /** What comes down after a step. */
    static final class Report {
        static final int SERIAL = 0;
        static final int MISSING_STAMPS = 1;
        static final int EFFICIENCY = 2;
        static final int UNIFORMITY = 3;
        static final int OVERLAP = 4;
        static final int MISFIT = 5;
        static final int LEAD_SQUARES = 6;
        static final int SIZE = 7;

        private Report() {}
    }

    /** A pass's drives and fields. There are two slots of these and of frames: one kept, and one to work in. */
    static final class Slot {
        static final int COUNT = 2;
        static final int SERIAL = 0;
        static final int FIRST = 1;

        /** The drive's two parts, and then the field's. */
        static final int PER_TARGET = 4;

        static final int SIZE = FIRST + PER_TARGET * CAPACITY;

        /** A frame's slot begins with this many bytes, of which the first is its stamp. */
        static final int FRAME_HEADER = 32;

        private Slot() {}

        /** Never 0, which the host writes before a download. */
        static byte frameStamp(int serial) {
            return (byte) (serial % 127 + 1);
        }
    }

    private Memory() {}
}
