package org.holostim.controller.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.SamplePoint;

/** Linear fits, by QR. */
final class LeastSquares {
    private LeastSquares() {}

    /** For each column of the values, the factors on the terms. Empty if the terms do not fix them. */
    static Optional<double[][]> solve(double[][] terms, double[][] values) {
        DMatrixRMaj design = new DMatrixRMaj(terms);
        double[] norms = new double[design.numCols];
        for (int column = 0; column < norms.length; column++) {
            norms[column] = NormOps_DDRM.normF(CommonOps_DDRM.extractColumn(design, column, null));
        }
        if (design.numRows < design.numCols || Arrays.stream(norms).anyMatch(norm -> !(norm > 0))) {
            return Optional.empty();
        }
        // Terms from 1 to a square of hundreds would otherwise look ill-conditioned.
        CommonOps_DDRM.divideCols(design, norms);
        double[] singular = SingularOps_DDRM.singularValues(design);
        var factors = new DMatrixRMaj(design.numCols, values[0].length);
        if (!(singular[singular.length - 1] > 1e-7 * singular[0])
                || !CommonOps_DDRM.solve(design, new DMatrixRMaj(values), factors)) {
            return Optional.empty();
        }
        CommonOps_DDRM.divideRows(norms, factors);
        return Optional.of(CommonOps_DDRM.transpose(factors, null).get2DData());
    }

    /** The points' standard deviation along the direction in which it is least, over these of their x, y and z. */
    static double leastSpread(List<SamplePoint> points, int axes) {
        var centred = new DMatrixRMaj(points.size(), axes);
        for (int axis = 0; axis < axes; axis++) {
            int term = axis + 1;
            double mean = points.stream()
                    .mapToDouble(at -> FieldMap.terms(at)[term])
                    .average()
                    .orElse(0);
            for (int n = 0; n < points.size(); n++) {
                centred.set(n, axis, FieldMap.terms(points.get(n))[term] - mean);
            }
        }
        return Arrays.stream(SingularOps_DDRM.singularValues(centred)).min().orElse(0) / Math.sqrt(points.size());
    }
}
