package org.holostim.controller.hologram.picture;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The method of alternating projections of Kramer et al., and a weighted variant with a free region. */
public final class Projections {
    public static final int USUAL_ITERATIONS = 25;

    /** What a free pixel keeps around shapes, where more makes them more even and wastes more light. Spots need none. */
    private static final double KEPT_FOR_SHAPES = 0.5;

    /** Weights follow the pattern only once its phases have roughly settled. */
    private static final int PLAIN_ITERATIONS = 3;

    private Projections() {}

    /**
     * Returns the sums of the start and of each iteration. The last are those of the grey levels.
     *
     * @param goesOn asked before each iteration
     */
    public static List<Sums> solve(
            Scene scene, Projector projector, boolean weighted, int iterations, BooleanSupplier goesOn, byte[] grey) {
        List<Sums> history = new ArrayList<>();
        // Each plane's free region holds the light of all the others, so together they would count it many times.
        float freeShare = weighted
                ? (float)
                        ((KEPT_FOR_SHAPES * scene.adjoining()) / scene.planes().size())
                : 0;
        while (history.size() < iterations && goesOn.getAsBoolean()) {
            history.add(projector.iterate(
                    weighted && history.size() >= PLAIN_ITERATIONS
                            ? new Projector.Rule(
                                    (float) history.getLast().overlap(),
                                    (float) (1 / Math.sqrt(history.getLast().weightSquares())),
                                    freeShare)
                            : new Projector.Rule(0, 1, freeShare)));
        }
        history.add(projector.draw(grey));
        return history;
    }
}
