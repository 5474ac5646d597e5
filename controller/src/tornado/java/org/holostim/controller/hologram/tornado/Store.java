package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.picture.Scene;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * Where everything lies in the arrays of the picture kernels. The largest stays on the device. It begins with the stamps
 * and the rows' sums, and the rest is regions of one float a pixel.
 *
 * <p>Far fields are kept half transformed: a row is one of the far field's, and a column one of the SLM's.
 */
final class Store {
    /** Work groups in an upload. */
    static final int UPLOAD_GROUPS = 64;

    // The first regions depend on the aperture alone. The beam and the lens go column by column.
    static final int TABLES = 0;
    static final int BEAM = 1;
    static final int LENS = 2;

    /** These two regions hold the field on the SLM, column by column. */
    static final int ON_SLM = 3;

    static final int FIRST_PLANE = 5;

    // Each plane has a region for its picture and two for its field. The weights have an array of their own.
    static final int WANTED = 0;
    static final int FIELD = 1;
    static final int IN_PLANE = 3;

    /** The transforms' tables are those across and then those down. */
    static final int TABLES_SIZE = 2 * Passes.SIZE;

    // Every group stamps its work with a serial number, since the runtime reports no failed launch.
    static final int UPLOAD_STAMPS = 0;
    static final int COLUMN_STAMPS = UPLOAD_STAMPS + UPLOAD_GROUPS * (FIRST_PLANE + IN_PLANE * Scene.MAX_PLANES);
    static final int ROW_STAMPS = COLUMN_STAMPS + Lines.LONG;
    static final int ROW_SUMS = ROW_STAMPS + Scene.MAX_PLANES * Lines.LONG;
    static final int REGIONS = ROW_SUMS + Sum.COUNT * Scene.MAX_PLANES * Lines.LONG;

    /** A frame begins with this many bytes, of which the first is its stamp. */
    static final int FRAME_HEADER = 32;

    /** An upload is a header and one region. */
    static final class Parcel {
        static final int SERIAL = 0;
        static final int TO_REGION = 1;
        static final int REGION_SIZE = 2;
        static final int FIRST = 4;

        private Parcel() {}
    }

    /** This is what one step is to do. A flag is 0 or 1. */
    static final class Step {
        static final int SERIAL = 0;
        static final int APERTURE_SERIAL = 1;
        static final int SCENE_SERIAL = 2;
        static final int REGION_SIZE = 3;
        static final int WIDTH = 4;
        static final int HEIGHT = 5;
        static final int PLANES = 6;
        static final int PER_BRIGHTEST = 7;

        /** This flag makes the far field from the picture, in place of a trip through the SLM. */
        static final int STARTS = 8;

        static final int DRAWS = 9;
        static final int USES_LENSES = 10;
        static final int GAIN = 11;
        static final int SCALE = 12;
        static final int FREE_SHARE = 13;
        static final int SEEDED = 14;
        static final int CURVATURES = 15;

        /** Each plane's {@link Scene#startKey} comes in four parts of 16 bits, lowest first. */
        static final int KEYS = CURVATURES + Scene.MAX_PLANES;

        static final int SIZE = KEYS + 4 * Scene.MAX_PLANES;

        private Step() {}
    }

    /** These are the parts of {@link Sums}, for a row and for the report that comes down after a step. */
    static final class Sum {
        static final int EFFICIENCY = 0;
        static final int OVERLAP = 1;
        static final int SQUARES = 2;
        static final int PRODUCTS = 3;
        static final int WANTED_SQUARES = 4;
        static final int WEIGHT_SQUARES = 5;
        static final int ERROR = 6;

        // The least ratio is negated, so that both extremes are maxima.
        static final int MINUS_LEAST = 7;
        static final int MOST = 8;
        static final int COUNT = 9;

        // Only the report has these.
        static final int MISSING_STAMPS = 9;
        static final int SERIAL = 10;
        static final int REPORT_SIZE = 11;

        private Sum() {}

        static float none(int sum) {
            return sum == MINUS_LEAST ? -1e30f : 0f;
        }

        static float both(int sum, float one, float other) {
            return sum >= MINUS_LEAST ? TornadoMath.max(one, other) : one + other;
        }
    }

    private Store() {}

    static int region(int number, int size) {
        return REGIONS + number * size;
    }

    static int region(FloatArray step, int number) {
        return region(number, (int) step.get(Step.REGION_SIZE));
    }

    static int ofPlane(int plane, int part) {
        return FIRST_PLANE + IN_PLANE * plane + part;
    }
}
