package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;

import org.holostim.controller.hologram.Update;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * The kernel that applies an {@link Update}, in one work group. Each item keeps to its own targets, so only sums pass
 * between items, through local memory. Every barrier is reached whatever the update is.
 */
final class Steer {
    /** The changes in shortfall since each remembered step, newest first, and then the shortfall itself. */
    private static final int SIDE = State.PAST_STEPS;

    private static final int SHORTFALL = SIDE - 1;
    private static final int PRODUCTS = SIDE * SIDE;
    private static final float TINY = 1e-30f;

    static final int LOCAL_BYTES = Float.BYTES * (PRODUCTS * GROUP + PRODUCTS + GROUP);

    private Steer() {}

    static void steer(KernelContext context, FloatArray order, FloatArray state) {
        float[] shares = context.allocateFloatLocalArray(PRODUCTS * GROUP);
        float[] totals = context.allocateFloatLocalArray(PRODUCTS);
        float[] squares = context.allocateFloatLocalArray(GROUP);
        int item = context.localIdx;
        int targets = (int) order.get(Order.TARGETS);
        int balances = (int) order.get(Order.BALANCES);
        int balanced = targets * TornadoMath.min(balances, 1);
        int reweighted = targets * (int) order.get(Order.REWEIGHTS);
        int remembered = TornadoMath.min(balances - 1, Update.Balance.MEMORY);

        float[] products = new float[PRODUCTS];
        float[] mix = new float[SIDE];
        for (int entry = 0; entry < PRODUCTS; entry++) {
            products[entry] = 0;
        }
        for (int n = item; n < balanced; n += GROUP) {
            remember(state, balances, n);
            addProducts(state, balances, remembered, n, products);
        }
        for (int entry = 0; entry < PRODUCTS; entry++) {
            shares[entry * GROUP + item] = products[entry];
        }
        context.localBarrier();
        if (item < PRODUCTS) {
            float sum = 0;
            for (int other = 0; other < GROUP; other++) {
                // Each item starts at its own place, so that they read different banks.
                sum += shares[item * GROUP + ((other + item) & (GROUP - 1))];
            }
            totals[item] = sum;
        }
        context.localBarrier();
        // The system is so small that every item solves it for itself.
        for (int entry = 0; entry < PRODUCTS; entry++) {
            products[entry] = totals[entry];
        }
        solve(products, mix, remembered);

        for (int n = item; n < balanced; n += GROUP) {
            balance(state, balances, remembered, mix, n);
            balance(state, balances, remembered, mix, State.IM + n);
        }
        for (int n = item; n < reweighted; n += GROUP) {
            reweight(order, state, n);
        }
        float sum = 0;
        for (int n = item; n < balanced + reweighted; n += GROUP) {
            float re = state.get(State.DRIVE + n);
            float im = state.get(State.DRIVE + State.IM + n);
            sum += re * re + im * im;
        }
        squares[item] = sum;
        for (int half = GROUP / 2; half > 0; half /= 2) {
            context.localBarrier();
            if (item < half) {
                squares[item] += squares[item + half];
            }
        }
        context.localBarrier();
        float scale = 1 / TornadoMath.sqrt(squares[0] + TINY);
        for (int n = item; n < balanced + reweighted; n += GROUP) {
            state.set(State.DRIVE + n, scale * state.get(State.DRIVE + n));
            state.set(State.DRIVE + State.IM + n, scale * state.get(State.DRIVE + State.IM + n));
        }
        if (item == 0) {
            state.set(State.STEER_STAMP, order.get(Order.SERIAL));
        }
    }

    private static void reweight(FloatArray order, FloatArray state, int n) {
        float re = state.get(State.DRIVE + n);
        float im = state.get(State.DRIVE + State.IM + n);
        float fieldRe = state.get(State.FIELDS + n);
        float fieldIm = state.get(State.FIELDS + State.IM + n);
        float most = order.get(Order.MAX_TURN);
        float turn = order.get(Order.MOMENTUM) * state.get(State.TURN + n)
                + order.get(Order.STRIDE) * lead(re, im, fieldRe, fieldIm);
        turn = TornadoMath.max(-most, TornadoMath.min(turn, most));
        state.set(State.TURN + n, turn);
        float reached = TornadoMath.sqrt(fieldRe * fieldRe + fieldIm * fieldIm)
                / (state.get(State.GAIN) * state.get(State.WANTED + n));
        float weight = TornadoMath.pow(
                TornadoMath.max(reached, (float) Update.LEAST_RELATIVE_FIELD), -order.get(Order.EXPONENT));
        // Unlike cos and sin, these are not swapped for the device's fast versions.
        float cos = weight * TornadoMath.cospi(turn * (float) (1 / Math.PI));
        float sin = weight * TornadoMath.sinpi(turn * (float) (1 / Math.PI));
        state.set(State.DRIVE + n, re * cos - im * sin);
        state.set(State.DRIVE + State.IM + n, re * sin + im * cos);
    }

    /** Radians by which a field leads its drive. */
    static float lead(float re, float im, float fieldRe, float fieldIm) {
        return TornadoMath.atan2(fieldIm * re - fieldRe * im, fieldRe * re + fieldIm * im + TINY);
    }

    /** Where a remembered step's vector lies. The steps go round a ring. */
    private static int past(int ring, int step) {
        return ring + step % State.PAST_STEPS * State.COMPLEX;
    }

    private static void remember(FloatArray state, int step, int n) {
        // The nudge gives a field of exactly 0 a phase.
        float re = state.get(State.FIELDS + n) + 1e-15f;
        float im = state.get(State.FIELDS + State.IM + n);
        float factor = state.get(State.WANTED + n) / TornadoMath.sqrt(re * re + im * im) - 1 / state.get(State.GAIN);
        state.set(past(State.PAST_SHORTFALLS, step) + n, factor * re);
        state.set(past(State.PAST_SHORTFALLS, step) + State.IM + n, factor * im);
        state.set(past(State.PAST_DRIVES, step) + n, state.get(State.DRIVE + n));
        state.set(past(State.PAST_DRIVES, step) + State.IM + n, state.get(State.DRIVE + State.IM + n));
    }

    private static float change(FloatArray state, int ring, int step, int back, int at) {
        return state.get(past(ring, step) + at) - state.get(past(ring, step - 1 - back) + at);
    }

    private static void addProducts(FloatArray state, int step, int remembered, int n, float[] products) {
        int now = past(State.PAST_SHORTFALLS, step);
        for (int row = 0; row < remembered; row++) {
            float re = change(state, State.PAST_SHORTFALLS, step, row, n);
            float im = change(state, State.PAST_SHORTFALLS, step, row, State.IM + n);
            products[row * SIDE + SHORTFALL] += re * state.get(now + n) + im * state.get(now + State.IM + n);
            for (int column = 0; column < remembered; column++) {
                products[row * SIDE + column] += re * change(state, State.PAST_SHORTFALLS, step, column, n)
                        + im * change(state, State.PAST_SHORTFALLS, step, column, State.IM + n);
            }
        }
    }

    /** Least squares by Gauss–Jordan. A pivot is what is new in its change, so one that is too small drops it. */
    private static void solve(float[] products, float[] mix, int remembered) {
        for (int row = 0; row < remembered; row++) {
            mix[row] = (float) Update.Balance.LEAST_NEW_SHARE * products[row * SIDE + row];
        }
        for (int pivot = 0; pivot < remembered; pivot++) {
            float left = products[pivot * SIDE + pivot];
            float inverse = (left > mix[pivot] ? 1f : 0f) / TornadoMath.max(left, TINY);
            for (int column = 0; column < SIDE; column++) {
                products[pivot * SIDE + column] *= inverse;
            }
            for (int next = 1; next < remembered; next++) {
                int row = (pivot + next) % remembered;
                float factor = products[row * SIDE + pivot];
                for (int column = 0; column < SIDE; column++) {
                    products[row * SIDE + column] -= factor * products[pivot * SIDE + column];
                }
            }
        }
        for (int row = 0; row < remembered; row++) {
            mix[row] = products[row * SIDE + SHORTFALL];
        }
    }

    private static void balance(FloatArray state, int step, int remembered, float[] mix, int at) {
        float next = state.get(State.DRIVE + at) + state.get(past(State.PAST_SHORTFALLS, step) + at);
        for (int back = 0; back < remembered; back++) {
            next -= mix[back]
                    * (change(state, State.PAST_DRIVES, step, back, at)
                            + change(state, State.PAST_SHORTFALLS, step, back, at));
        }
        state.set(State.DRIVE + at, next);
    }
}
