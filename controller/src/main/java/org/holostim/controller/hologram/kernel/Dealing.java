package org.holostim.controller.hologram.kernel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Which pixels make up a {@link Sample}.
 *
 * <p>Single random pixels would lose the matrix-product structure, and one set of rows by one set of columns aliases on
 * a regular grid of targets. So columns are dealt like cards into strips of 32, and rows into quads of 4, each spread
 * over the whole pupil, and a sample pairs every strip with different quads. The deal is the same on every back end.
 */
public final class Dealing {
    public static final int STRIP_COLUMNS = 32;
    public static final int QUAD_ROWS = 4;

    private static final long DEAL_SEED = 1;

    private final int strips;
    private final int quads;
    private final int[] columns;
    private final int[] rows;

    public Dealing(Pupil pupil) {
        strips = Math.ceilDiv(pupil.columns(), STRIP_COLUMNS);
        quads = Math.ceilDiv(pupil.rows(), QUAD_ROWS);
        var random = new Random(DEAL_SEED);
        columns = deal(strips, STRIP_COLUMNS, random);
        rows = deal(quads, QUAD_ROWS, random);
    }

    /** Gives each hand one index, at random, from every run of {@code hands} neighbours. */
    private static int[] deal(int hands, int cards, Random random) {
        int[] dealt = new int[hands * cards];
        List<Integer> run = new ArrayList<>(IntStream.range(0, hands).boxed().toList());
        for (int card = 0; card < cards; card++) {
            Collections.shuffle(run, random);
            for (int hand = 0; hand < hands; hand++) {
                dealt[hand * cards + card] = card * hands + run.get(hand);
            }
        }
        return dealt;
    }

    public int strips() {
        return strips;
    }

    public int quads() {
        return quads;
    }

    /** May lie past the pupil's last column, where it is dark. */
    public int column(int strip, int place) {
        return columns[strip * STRIP_COLUMNS + place];
    }

    public int row(int quad, int place) {
        return rows[quad * QUAD_ROWS + place];
    }

    /** How many quads the sample pairs with this strip. */
    public int quadCount(Sample sample, int strip) {
        return Math.ceilDiv((strip + 1) * quads, sample.compression())
                - Math.ceilDiv(strip * quads, sample.compression());
    }

    /** The {@code index}-th of them. */
    public int quad(Sample sample, int strip, int index) {
        long moved = (long) sample.draw() * Math.ceilDiv(quads, sample.compression());
        return Math.floorMod(moved + (long) strip * quads / strips + index, quads);
    }

    /** The share of all pixels that the sample holds. */
    public double fraction(Sample sample) {
        return Math.ceilDiv(strips * quads, sample.compression()) / (double) (strips * quads);
    }
}
