package org.holostim.controller.hologram.tornado;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.jspecify.annotations.Nullable;
import uk.ac.manchester.tornado.api.DataRange;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.ImmutableTaskGraph;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.TornadoExecutionResult;
import uk.ac.manchester.tornado.api.TornadoProfilerResult;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid2D;
import uk.ac.manchester.tornado.api.enums.ProfilerMode;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.exceptions.TornadoExecutionPlanException;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * Runs task graphs on one device, and counts their traffic on request. TornadoVM throws errors as well as exceptions, with
 * no common type and messages of many lines, so every call here turns them into a {@link BackendFailure}.
 */
final class Plan implements AutoCloseable {
    /** Serial numbers start again before a float would round them. */
    private static final int SERIALS = 1 << 23;

    private final Card card;

    private final GridScheduler grids = new GridScheduler();
    private final List<TaskGraph> graphs = new ArrayList<>();
    private final IdentityHashMap<TaskGraph, Integer> kernelCounts = new IdentityHashMap<>();

    private final Set<String> compiled = new HashSet<>();
    private @Nullable TornadoExecutionPlan plan;
    private @Nullable TornadoExecutionResult last;
    private DeviceWorkspace.@Nullable Traffic audited;
    private int serial;

    Plan(Card card) {
        this.card = card;
    }

    String device() {
        return card.name();
    }

    TaskGraph newGraph(String name) {
        graphs.add(new TaskGraph(name));
        return graphs.getLast();
    }

    /** Gives a kernel of a graph its grid, and returns its name for {@link TaskGraph#task}. */
    String named(TaskGraph graph, String name, WorkerGrid grid) {
        grids.addWorkerGrid(graph.getTaskGraphName() + "." + name, grid);
        kernelCounts.merge(graph, 1, Integer::sum);
        return name;
    }

    /** This follows the last change to a graph. */
    void seal() {
        plan = new TornadoExecutionPlan(graphs.stream().map(TaskGraph::snapshot).toArray(ImmutableTaskGraph[]::new));
        // TornadoVM's default lets the compiler reorder sums, which Turns cannot allow.
        plan.withDevice(card.device())
                .withGridScheduler(grids)
                .withCompilerFlags(TornadoVMBackendType.OPENCL, "-cl-mad-enable -w");
    }

    private TornadoExecutionPlan sealed() {
        return requireNonNull(plan, "the plan was not sealed");
    }

    /** Returns a grid of one group, which {@link #resize} gives more. Its items are lanes by squads. */
    static WorkerGrid groups() {
        var grid = new WorkerGrid2D(Memory.LANES, Memory.SQUADS);
        resize(grid, 1);
        return grid;
    }

    static void resize(WorkerGrid grid, int groups) {
        grid.setGlobalWork(Memory.LANES, (long) Memory.SQUADS * groups, 1);
        // This works out the number of groups again.
        grid.setLocalWork(Memory.LANES, Memory.SQUADS, 1);
    }

    /** TornadoVM only prints an OpenCL error and carries on, so all that comes down must bear its order's number. */
    int nextSerial() {
        serial = serial % SERIALS + 1;
        return serial;
    }

    void execute(TaskGraph graph) {
        // A plan keeps every result that it gives, so each execution goes through a new view of it.
        Supplier<TornadoExecutionResult> run =
                () -> sealed().withGraph(graphs.indexOf(graph)).execute();
        // The first one compiles. If that fails another device may do the work, so the result must not be spoilt.
        boolean compiles = compiled.add(graph.getTaskGraphName());
        card.guarded(() -> last = compiles ? NativeOutput.divertedDuring(run) : run.get());
        if (audited != null) {
            TornadoProfilerResult profile = requireNonNull(last).getProfilerResult();
            count(new DeviceWorkspace.Traffic(
                    kernelCounts.getOrDefault(graph, 0),
                    profile.getTotalBytesCopyIn(),
                    profile.getTotalBytesCopyOut(),
                    profile.getDeviceKernelTime(),
                    profile.getCompileTime()));
        }
    }

    /** Fetches part of an array that the last graph offers on demand. */
    void download(TornadoNativeArray array, int from, int count) {
        TornadoExecutionResult result = requireNonNull(last, "no step was taken");
        card.guarded(() ->
                result.transferToHost(new DataRange(array).withOffset(from).withSize(count)));
        count(new DeviceWorkspace.Traffic(0, 0, (long) count * array.getElementSize(), 0, 0));
    }

    void require(boolean sound, String otherwise) {
        if (!sound) {
            throw new BackendFailure(card.name() + " " + otherwise);
        }
    }

    private void count(DeviceWorkspace.Traffic more) {
        if (audited != null) {
            audited = audited.plus(more);
        }
    }

    DeviceWorkspace.Traffic audit(Runnable work) {
        audited = new DeviceWorkspace.Traffic(0, 0, 0, 0, 0);
        sealed().withProfiler(ProfilerMode.SILENT);
        try {
            work.run();
            return requireNonNull(audited);
        } finally {
            sealed().withoutProfiler();
            audited = null;
        }
    }

    @Override
    public void close() {
        card.guarded(() -> {
            try {
                sealed().withAllGraphs();
                sealed().close();
            } catch (TornadoExecutionPlanException e) {
                throw new BackendFailure("the device's memory could not be freed", e);
            }
        });
    }
}
