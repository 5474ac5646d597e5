package org.holostim.sim.optics;

/** Multiplies real matrices, which are arrays of rows. */
final class RealMatrices {
    private static final int BLOCK_ROWS = 36;

    private RealMatrices() {}

    static float[][] product(float[][] left, float[][] right) {
        float[][] product = new float[left.length][right[0].length];
        addProduct(left, right, product);
        return product;
    }

    /** Works in blocks of rows that stay in the cache, and four rows at a time, which the JIT vectorises. */
    static void addProduct(float[][] left, float[][] right, float[][] sum) {
        int last = right.length - 1;
        for (int block = 0; block <= last; block += BLOCK_ROWS) {
            for (int row = 0; row < left.length; row++) {
                float[] by = left[row];
                for (int k = block; k < block + BLOCK_ROWS && k <= last; k += 4) {
                    ComplexMatrix.addFour(
                            by[k],
                            right[k],
                            k + 1 > last ? 0 : by[k + 1],
                            right[Math.min(last, k + 1)],
                            k + 2 > last ? 0 : by[k + 2],
                            right[Math.min(last, k + 2)],
                            k + 3 > last ? 0 : by[k + 3],
                            right[Math.min(last, k + 3)],
                            sum[row]);
                }
            }
        }
    }

    static float[][] transposed(float[][] matrix) {
        float[][] flipped = new float[matrix[0].length][matrix.length];
        for (int row = 0; row < matrix.length; row++) {
            for (int column = 0; column < flipped.length; column++) {
                flipped[column][row] = matrix[row][column];
            }
        }
        return flipped;
    }
}
