package org.holostim.controller.scan;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * The order in which a tour visits the cells, by simulated annealing. Its cost is a time and not a length: the mirrors gather
 * speed on a long leg, and lose it in a sharp turn.
 */
final class Ordering {
    private static final int NEIGHBOURS = 7;

    /** What a right angle costs, in units of the time to stop from crossing speed. Found by trial, as were the temperatures. */
    private static final double TURN = 0.25;

    private static final double HOT = 0.3;

    private final Field field;
    private final int size;
    private final int[] order;
    private final int[] place;
    private final int[][] near;
    private final double speed;
    private final double acceleration;
    private final double turnUs;

    /** The speed is the one at which somata can be crossed, and the acceleration what the mirrors have on average. */
    Ordering(Field field, double speed, double acceleration) {
        this.field = field;
        this.speed = speed;
        this.acceleration = acceleration;
        size = field.size();
        turnUs = TURN * speed / acceleration;
        near = IntStream.range(0, size).mapToObj(this::nearest).toArray(int[][]::new);
        order = greedy();
        place = new int[size];
        IntStream.range(0, size).forEach(i -> place[order[i]] = i);
    }

    private double squared(int a, int b) {
        double dx = field.x[a] - field.x[b];
        double dy = field.y[a] - field.y[b];
        return dx * dx + dy * dy + 1e-9;
    }

    private int[] nearest(int cell) {
        int[] found = new int[Math.min(NEIGHBOURS, size - 1)];
        double[] distances = new double[found.length];
        Arrays.fill(distances, Double.MAX_VALUE);
        for (int other = 0; other < size; other++) {
            double distance = squared(cell, other);
            for (int i = found.length - 1; other != cell && i >= 0 && distance < distances[i]; i--) {
                if (i + 1 < found.length) {
                    found[i + 1] = found[i];
                    distances[i + 1] = distances[i];
                }
                found[i] = other;
                distances[i] = distance;
            }
        }
        return found;
    }

    private int[] greedy() {
        int[] cells = IntStream.range(0, size).toArray();
        for (int i = 1; i < size; i++) {
            int best = i;
            for (int j = i + 1; j < size; j++) {
                best = squared(cells[i - 1], cells[j]) < squared(cells[i - 1], cells[best]) ? j : best;
            }
            int chosen = cells[best];
            cells[best] = cells[i];
            cells[i] = chosen;
        }
        return cells;
    }

    private double leg(int a, int b) {
        return 2 * Math.sqrt(speed * speed + acceleration * Math.sqrt(squared(a, b))) / acceleration;
    }

    private double turn(int a, int b, int c) {
        double along = (field.x[b] - field.x[a]) * (field.x[c] - field.x[b])
                + (field.y[b] - field.y[a]) * (field.y[c] - field.y[b]);
        return -turnUs * along / Math.sqrt(squared(a, b) * squared(b, c));
    }

    /** The cost around the leg from b to c, in the run a, b, c, d. */
    private double joint(int a, int b, int c, int d) {
        return leg(b, c) + turn(a, b, c) + turn(b, c, d);
    }

    /** Positions up to one lap outside the tour are allowed. */
    private int at(int position) {
        return order[position < 0 ? position + size : position >= size ? position - size : position];
    }

    /** Makes a fixed number of moves, so the same cells always give the same order. */
    int[] anneal(long moves, BooleanSupplier cancelled) {
        var random = new SplittableRandom(1);
        double legUs = IntStream.range(0, size)
                .mapToDouble(i -> leg(at(i), at(i + 1)) - 2 * speed / acceleration)
                .average()
                .orElseThrow();
        int stages = 100;
        for (int stage = 0; stage < stages && size >= 8 && !cancelled.getAsBoolean(); stage++) {
            double temperature = HOT * legUs * StrictMath.pow(0.08, stage / (stages - 1.0));
            for (long move = 0; move < moves / stages; move++) {
                tryMove(random, temperature);
            }
        }
        return order;
    }

    private void tryMove(SplittableRandom random, double temperature) {
        int cell = random.nextInt(size);
        int i = place[cell];
        int j = place[near[cell][random.nextInt(near[cell].length)]];
        int way = random.nextBoolean() ? 1 : -1;
        double allowance = temperature * random.nextExponential();
        int length = random.nextInt(5);
        if (length == 0 || length == 4) {
            tryCrossing(i, j, way, allowance);
        } else {
            tryCarrying(i, j, way, length, random.nextBoolean() ? 1 : -1, allowance);
        }
    }

    private int apart(int from, int to, int way) {
        int steps = (to - from) * way;
        return steps < 0 ? steps + size : steps;
    }

    /** Joins the cells at i and j, and the two after them, by reversing what lies between. */
    private void tryCrossing(int i, int j, int way, double allowance) {
        if (apart(i, j, way) < 2 || apart(j, i, way) < 2) {
            return;
        }
        double change = joint(at(i - way), at(i), at(j), at(j - way))
                + joint(at(i + 2 * way), at(i + way), at(j + way), at(j + 2 * way))
                - joint(at(i - way), at(i), at(i + way), at(i + 2 * way))
                - joint(at(j - way), at(j), at(j + way), at(j + 2 * way));
        if (change < allowance) {
            cross(at(i), at(i + way), at(j), at(j + way));
        }
    }

    /** Moves the run that begins at i to between j and its neighbour on one side, with its first cell next to j. */
    private void tryCarrying(int i, int j, int way, int length, int side, double allowance) {
        int gap = way == side ? j : j + side;
        int ahead = apart(i, place[at(gap)], way);
        if (ahead <= length || ahead > size - 3) {
            return;
        }
        int before = at(i - way);
        int first = at(i);
        int last = at(i + (length - 1) * way);
        int after = at(i + length * way);
        int host = at(j);
        int other = at(j + side);
        double change = joint(at(i - 2 * way), before, after, at(i + (length + 1) * way))
                - joint(at(j - side), host, other, at(j + 2 * side))
                - joint(at(i - 2 * way), before, first, at(i + way))
                - joint(at(i + (length - 2) * way), last, after, at(i + (length + 1) * way))
                + joint(at(j - side), host, first, length == 1 ? other : at(i + way))
                + joint(length == 1 ? host : at(i + (length - 2) * way), last, other, at(j + 2 * side));
        // A lone cell's turn was counted at both of its joints.
        change += length == 1 ? turn(before, first, after) - turn(host, first, other) : 0;
        if (change < allowance) {
            int near = way == side ? host : other;
            int far = way == side ? other : host;
            cross(before, first, near, far);
            cross(before, near, after, last);
            if (way == side && length > 1) {
                cross(near, last, first, far);
            }
        }
    }

    /** Replaces the legs a–b and c–d, which run the same way round, by a–c and b–d. */
    private void cross(int a, int b, int c, int d) {
        boolean forward = at(place[a] + 1) == b;
        int from = place[forward ? b : c];
        int to = place[forward ? c : b];
        if (2 * apart(from, to, 1) > size) {
            from = place[forward ? d : a];
            to = place[forward ? a : d];
        }
        for (int swaps = (apart(from, to, 1) + 1) / 2; swaps > 0; swaps--) {
            int cell = order[from];
            order[from] = order[to];
            order[to] = cell;
            place[order[from]] = from;
            place[cell] = to;
            from = from + 1 == size ? 0 : from + 1;
            to = to == 0 ? size - 1 : to - 1;
        }
    }
}
