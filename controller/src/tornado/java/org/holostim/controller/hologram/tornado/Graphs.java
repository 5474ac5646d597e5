package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.tornado.Memory.Batch;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Report;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid1D;
import uk.ac.manchester.tornado.api.enums.DataTransferMode;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The two task graphs for points, and their arrays: one files a batch of targets, and the other takes a step. */
final class Graphs {
    final FloatArray batch;
    final FloatArray order = new FloatArray(Order.SIZE);
    final FloatArray report = new FloatArray(Report.SIZE);
    final FloatArray slots = new FloatArray(Slot.COUNT * Slot.SIZE);
    final ByteArray frames;

    private final WorkerGrid tilesGrid = Plan.groups();
    private final WorkerGrid pixelsGrid = Plan.groups();
    private final WorkerGrid gatherGrid = Plan.groups();
    private final Plan plan;
    private final TaskGraph load;
    private final TaskGraph step;

    Graphs(Tiling tiling, Plan plan) {
        this.plan = plan;
        var context = new KernelContext();
        var state = new FloatArray(State.TILE_STAMPS + tiling.mostTiles());
        var shares = new FloatArray(Math.toIntExact(shareBytes(tiling) / Float.BYTES));
        FloatArray pupil = tiling.table;
        batch = new FloatArray(Batch.size(tiling.isExact()));
        frames = new ByteArray(Slot.COUNT * tiling.frameBytes());

        load = plan.newGraph("load")
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, state)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, batch);
        load.task(plan.named(load, "load", oneGroup()), Load::load, context, batch, state);
        load.persistOnDevice(state);

        step = plan.newGraph("step")
                .consumeFromDevice("load", state)
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, pupil, shares)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, order);
        step.task(plan.named(step, "steer", oneGroup()), Steer::steer, context, order, state);
        if (tiling.isExact()) {
            step.task(
                    plan.named(step, "byTiles", tilesGrid),
                    Sweep::byTiles,
                    context,
                    order,
                    pupil,
                    state,
                    shares,
                    frames);
            step.task(
                    plan.named(step, "byPixels", pixelsGrid),
                    PixelSweep::byPixels,
                    context,
                    order,
                    pupil,
                    state,
                    shares,
                    frames);
        } else {
            step.task(
                    plan.named(step, "paraxial", tilesGrid),
                    Sweep::paraxial,
                    context,
                    order,
                    pupil,
                    state,
                    shares,
                    frames);
        }
        step.task(plan.named(step, "gather", gatherGrid), Gather::gather, context, order, shares, state);
        step.task(plan.named(step, "judge", oneGroup()), Judge::judge, context, order, state, slots, frames, report);
        step.transferToHost(DataTransferMode.UNDER_DEMAND, slots, frames)
                .transferToHost(DataTransferMode.EVERY_EXECUTION, report);
        plan.seal();
    }

    /** The largest array: each tile's share of each target's field. */
    static long shareBytes(Tiling tiling) {
        return (long) Float.BYTES * State.COMPLEX * tiling.mostTiles();
    }

    private static WorkerGrid oneGroup() {
        var grid = new WorkerGrid1D(Memory.GROUP);
        grid.setLocalWork(Memory.GROUP, 1, 1);
        return grid;
    }

    void load() {
        plan.execute(load);
    }

    /** A graph launches all of its kernels, so the sweep that is not wanted gets one group, which returns at once. */
    void step(int tiles, int targets, boolean byPixels) {
        Plan.resize(tilesGrid, byPixels ? 1 : tiles);
        Plan.resize(pixelsGrid, byPixels ? tiles : 1);
        Plan.resize(gatherGrid, Math.ceilDiv(targets, Memory.LANES));
        plan.execute(step);
    }
}
