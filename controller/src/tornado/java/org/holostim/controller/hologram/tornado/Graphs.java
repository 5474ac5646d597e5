package org.holostim.controller.hologram.tornado;

import static java.util.Objects.requireNonNull;

import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.tornado.Memory.Batch;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Report;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Memory.State;
import org.jspecify.annotations.Nullable;
import uk.ac.manchester.tornado.api.DataRange;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.TornadoExecutionResult;
import uk.ac.manchester.tornado.api.TornadoProfilerResult;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid1D;
import uk.ac.manchester.tornado.api.WorkerGrid2D;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.DataTransferMode;
import uk.ac.manchester.tornado.api.enums.ProfilerMode;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.exceptions.TornadoExecutionPlanException;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/** The two task graphs and their arrays: one files a batch of targets, and the other takes a step. */
final class Graphs implements AutoCloseable {
    private static final int LOAD = 0;
    private static final int STEP = 1;

    final FloatArray batch;
    final FloatArray order = new FloatArray(Order.SIZE);
    final FloatArray report = new FloatArray(Report.SIZE);
    final FloatArray slots = new FloatArray(Slot.COUNT * Slot.SIZE);
    final ByteArray frames;

    private final WorkerGrid sweepGrid = groups();
    private final WorkerGrid pixelsGrid = groups();
    private final WorkerGrid gatherGrid = groups();
    private final int kernelsInStep;
    private final TornadoExecutionPlan plan;
    private @Nullable TornadoExecutionResult lastStep;
    private DeviceWorkspace.@Nullable Traffic audited;

    Graphs(Tiling tiling, TornadoDevice device) {
        var context = new KernelContext();
        batch = new FloatArray(Batch.size(tiling.isExact()));
        kernelsInStep = tiling.isExact() ? 5 : 4;
        var state = new FloatArray(State.TILE_STAMPS + tiling.mostTiles());
        var shares = new FloatArray(Math.toIntExact(shareBytes(tiling) / Float.BYTES));
        frames = new ByteArray(Slot.COUNT * tiling.frameBytes());
        TaskGraph load = new TaskGraph("load")
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, state)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, batch)
                .task("load", Load::run, context, batch, state)
                .persistOnDevice(state);
        TaskGraph step = new TaskGraph("step")
                .consumeFromDevice("load", state)
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, tiling.table, shares)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, order)
                .task("steer", Steer::run, context, order, state);
        if (tiling.isExact()) {
            step.task("sweep", Sweep::byTiles, context, order, tiling.table, state, shares, frames)
                    .task("pixels", PixelSweep::byPixels, context, order, tiling.table, state, shares, frames);
        } else {
            step.task("sweep", Sweep::paraxial, context, order, tiling.table, state, shares, frames);
        }
        step.task("gather", Gather::run, context, order, shares, state)
                .task("judge", Judge::run, context, order, state, slots, frames, report)
                .transferToHost(DataTransferMode.UNDER_DEMAND, slots, frames)
                .transferToHost(DataTransferMode.EVERY_EXECUTION, report);
        var grids = new GridScheduler("load.load", oneGroup());
        grids.addWorkerGrid("step.steer", oneGroup());
        grids.addWorkerGrid("step.sweep", sweepGrid);
        grids.addWorkerGrid("step.pixels", pixelsGrid);
        grids.addWorkerGrid("step.gather", gatherGrid);
        grids.addWorkerGrid("step.judge", oneGroup());
        plan = new TornadoExecutionPlan(load.snapshot(), step.snapshot());
        // TornadoVM's default lets the compiler reorder sums, which Turns cannot allow.
        plan.withDevice(device)
                .withGridScheduler(grids)
                .withCompilerFlags(TornadoVMBackendType.OPENCL, "-cl-mad-enable -w");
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

    private static WorkerGrid groups() {
        var grid = new WorkerGrid2D(Memory.LANES, Memory.SQUADS);
        grid.setLocalWork(Memory.LANES, Memory.SQUADS, 1);
        return grid;
    }

    private static void resize(WorkerGrid grid, int groups) {
        grid.setGlobalWork(Memory.LANES, (long) Memory.SQUADS * groups, 1);
        // This works out the number of groups again.
        grid.setLocalWork(Memory.LANES, Memory.SQUADS, 1);
    }

    void load() {
        execute(LOAD, 1);
    }

    void step(int tiles, int targets, boolean byPixels) {
        resize(sweepGrid, byPixels ? 1 : tiles);
        resize(pixelsGrid, byPixels ? tiles : 1);
        resize(gatherGrid, Math.ceilDiv(targets, Memory.LANES));
        lastStep = execute(STEP, kernelsInStep);
    }

    private TornadoExecutionResult execute(int graph, int kernels) {
        // A plan keeps every result that it gives, so each execution goes through a new view of it.
        TornadoExecutionResult result = plan.withGraph(graph).execute();
        if (audited != null) {
            TornadoProfilerResult profile = result.getProfilerResult();
            count(new DeviceWorkspace.Traffic(
                    kernels,
                    profile.getTotalBytesCopyIn(),
                    profile.getTotalBytesCopyOut(),
                    profile.getDeviceKernelTime(),
                    profile.getCompileTime()));
        }
        return result;
    }

    /** Fetches part of {@link #slots} or {@link #frames}. */
    void download(TornadoNativeArray array, int from, int count) {
        requireNonNull(lastStep, "no step was taken")
                .transferToHost(new DataRange(array).withOffset(from).withSize(count));
        count(new DeviceWorkspace.Traffic(0, 0, (long) count * array.getElementSize(), 0, 0));
    }

    private void count(DeviceWorkspace.Traffic more) {
        if (audited != null) {
            audited = audited.plus(more);
        }
    }

    DeviceWorkspace.Traffic audit(Runnable work) {
        audited = new DeviceWorkspace.Traffic(0, 0, 0, 0, 0);
        plan.withProfiler(ProfilerMode.SILENT);
        try {
            work.run();
            return requireNonNull(audited);
        } finally {
            plan.withoutProfiler();
            audited = null;
        }
    }

    @Override
    public void close() {
        try {
            plan.withAllGraphs();
            plan.close();
        } catch (TornadoExecutionPlanException e) {
            throw new BackendFailure("the device's memory could not be freed", e);
        }
    }
}
