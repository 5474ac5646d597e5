package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.tornado.Store.Parcel;
import org.holostim.controller.hologram.tornado.Store.Step;
import org.holostim.controller.hologram.tornado.Store.Sum;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.enums.DataTransferMode;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The two task graphs for pictures, and their arrays: one files a region, and the other takes a step. */
final class PictureGraphs {
    final FloatArray parcel;
    final FloatArray order = new FloatArray(Step.SIZE);
    final FloatArray report = new FloatArray(Sum.REPORT_SIZE);
    final FloatArray weights;
    final ByteArray frame;

    private final WorkerGrid columnsGrid = Plan.groups();
    private final WorkerGrid rowsGrid = Plan.groups();
    private final Plan plan;
    private final TaskGraph upload;
    private final TaskGraph step;

    PictureGraphs(Room room, Plan plan, BlankMemory memory) {
        this.plan = plan;
        var context = new KernelContext();
        parcel = new FloatArray(Parcel.FIRST + room.region());
        FloatArray store = memory.floats(room.floats());
        weights = memory.floats((long) room.planes() * room.pixels());
        frame = new ByteArray(Store.FRAME_HEADER + room.pixels());

        WorkerGrid uploadGrid = Plan.groups();
        Plan.resize(uploadGrid, Store.UPLOAD_GROUPS);
        upload = plan.newGraph("upload")
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, store)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, parcel);
        upload.task(plan.named(upload, "upload", uploadGrid), Upload::upload, context, parcel, store);
        upload.persistOnDevice(store);

        step = plan.newGraph("project")
                .consumeFromDevice("upload", store)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, order);
        if (room.side() <= Lines.SHORT) {
            step.task(plan.named(step, "columns", columnsGrid), Lines::columns, context, order, store, weights, frame);
            step.task(plan.named(step, "rows", rowsGrid), Lines::rows, context, order, store, weights, frame);
        } else {
            step.task(
                    plan.named(step, "longColumns", columnsGrid),
                    Lines::longColumns,
                    context,
                    order,
                    store,
                    weights,
                    frame);
            step.task(plan.named(step, "longRows", rowsGrid), Lines::longRows, context, order, store, weights, frame);
        }
        step.task(plan.named(step, "total", Plan.groups()), Total::total, context, order, store, frame, report);
        step.transferToHost(DataTransferMode.UNDER_DEMAND, weights, frame)
                .transferToHost(DataTransferMode.EVERY_EXECUTION, report);
        plan.seal();
    }

    void upload() {
        plan.execute(upload);
    }

    void step(int columns, int rows) {
        Plan.resize(columnsGrid, columns);
        Plan.resize(rowsGrid, rows);
        plan.execute(step);
    }
}
