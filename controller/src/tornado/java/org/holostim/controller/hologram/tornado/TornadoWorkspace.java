package org.holostim.controller.hologram.tornado;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.holostim.controller.hologram.Aim;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Figures;
import org.holostim.controller.hologram.Pass;
import org.holostim.controller.hologram.Update;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.hologram.tornado.Memory.Batch;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Report;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.internal.device.Layers;
import org.holostim.controller.internal.device.TileRests;
import org.holostim.controller.internal.faults.Outcome;
import org.holostim.controller.internal.optics.Monomials;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * Writes the device's orders and reads its reports. TornadoVM only prints an OpenCL error and carries on, which would
 * leave an earlier hologram in place of this one, so all that comes down must bear the serial number of its order.
 */
final class TornadoWorkspace implements DeviceWorkspace {

    private record Reported(double efficiency, double uniformity, double overlap, double misfit, double leadSquares)
            implements Figures {}

    /** Where a pass left its outcome. */
    private record Filed(int slot, int serial, boolean drawn) {}

    private final Pupil pupil;
    private final Tiling tiling;
    private final Graphs graphs;
    private final Plan plan;
    private final TileRests rests;
    private @Nullable Layers layers;
    private int degree;
    private @Nullable PhaseFrame frame;
    private @Nullable Filed last;
    private @Nullable Filed kept;
    private int targets;
    private int loadSerial;
    private int balances;

    TornadoWorkspace(Pupil pupil, Tiling tiling, Plan plan) {
        this.pupil = pupil;
        this.tiling = tiling;
        this.plan = plan;
        rests = new TileRests(pupil, tiling.litTiles);
        graphs = new Graphs(tiling, plan);
    }

    @Override
    public String name() {
        return "tornado";
    }

    @Override
    public String device() {
        return plan.device();
    }

    @Override
    public Pupil pupil() {
        return pupil;
    }

    @Override
    public void begin(Aim aim, Phasors drive, PhaseFrame frame) {
        frame.requireSize(pupil.slm().widthPx(), pupil.slm().heightPx());
        degree = Monomials.degree(aim.wavefronts());
        if (degree >= 0 && !tiling.isExact()) {
            throw new IllegalArgumentException("a target's own aberration needs the exact lens");
        }
        layers = tiling.isExact() ? new Layers(aim.wavefronts(), rests, Sweep.CHUNK) : null;
        this.frame = frame;
        targets = aim.size();
        last = null;
        kept = null;
        balances = 0;
        loadSerial = plan.nextSerial();
        FloatArray batch = graphs.batch;
        double[] powers = new double[Monomials.count(degree)];
        for (int first = 0; first < targets; first += Memory.BATCH) {
            // The zeros that pad the last batch are targets with no drive.
            batch.clear();
            batch.set(Batch.SERIAL, (float) loadSerial);
            batch.set(Batch.FIRST, (float) first);
            batch.set(Batch.LENS_RUNS, layers == null ? 0f : 2f + (float) powers.length);
            for (int i = 0; i < Math.min(Memory.BATCH, targets - first); i++) {
                int n = origin(first + i);
                Wavefront wave = aim.wavefronts().get(n);
                batch.set(Batch.TILT_X + i, (float) wave.tiltX());
                batch.set(Batch.TILT_Y + i, (float) wave.tiltY());
                batch.set(Batch.CURVATURE + i, (float) wave.curvature());
                batch.set(Batch.WANTED + i, (float) aim.wanted(n));
                batch.set(Batch.DRIVE_RE + i, (float) drive.re(n));
                batch.set(Batch.DRIVE_IM + i, (float) drive.im(n));
                if (layers != null) {
                    batch.set(Batch.LAYER_END + i, (float) layers.end(first + i));
                    batch.set(Batch.LAYER_CURVATURE + i, layers.curvature(first + i));
                    Monomials.correction(wave, powers);
                    for (int power = 0; power < powers.length; power++) {
                        batch.set(Batch.POWERS + power * Memory.BATCH + i, (float) powers[power]);
                    }
                }
            }
            graphs.load();
        }
    }

    /** Returns the caller's number for the target at a place on the device. */
    private int origin(int place) {
        return layers == null ? place : layers.origin(place);
    }

    @Override
    public Figures step(Update update, Pass pass) {
        var filed = new Filed(kept == null ? 0 : 1 - kept.slot(), plan.nextSerial(), pass instanceof Pass.Draw);
        int tiles = pass instanceof Pass.Sampled sampled ? tiling.tiles(sampled.sample()) : tiling.litTiles.size();
        boolean byPixels = layers != null && (pass instanceof Pass.Sampled || !layers.suitTiles());
        graphs.order.clear();
        order(Order.DEGREE, degree);
        order(Order.BY_PIXELS, byPixels ? 1 : 0);
        order(Order.SERIAL, filed.serial());
        order(Order.LOAD_SERIAL, loadSerial);
        order(Order.TARGETS, targets);
        order(Order.TILES, tiles);
        order(Order.SLOT, filed.slot());
        order(Order.FRAME_BLOCK, Math.divideExact(filed.slot() * tiling.frameBytes(), Slot.FRAME_HEADER));
        order(update);
        order(pass);
        graphs.step(tiles, targets, byPixels);
        last = filed;

        FloatArray report = graphs.report;
        plan.require(report.get(Report.SERIAL) == (float) filed.serial(), "did not answer");
        plan.require(report.get(Report.MISSING_STAMPS) == 0, "left part of a pass undone");
        plan.require(Float.isFinite(report.get(Report.EFFICIENCY)), "returned a field that is not a number");
        return new Reported(
                report.get(Report.EFFICIENCY),
                report.get(Report.UNIFORMITY),
                report.get(Report.OVERLAP),
                report.get(Report.MISFIT),
                report.get(Report.LEAD_SQUARES));
    }

    private void order(int entry, double value) {
        graphs.order.set(entry, (float) value);
    }

    private void order(Update update) {
        switch (update) {
            case Update.None _ -> {}
            case Update.Reweight reweight -> {
                order(Order.REWEIGHTS, 1);
                order(Order.EXPONENT, reweight.exponent());
                order(Order.STRIDE, reweight.stride());
                order(Order.MOMENTUM, reweight.momentum());
                order(Order.MAX_TURN, reweight.maxTurnRadians());
            }
            case Update.Balance balance -> {
                balances = balance.afresh() ? 1 : balances + 1;
                order(Order.BALANCES, balances);
            }
        }
    }

    private void order(Pass pass) {
        double fraction = 1;
        switch (pass) {
            case Pass.Measure _ -> {}
            case Pass.Draw _ -> order(Order.DRAWS, 1);
            case Pass.Sampled(Sample sample, double linearGain, Pass.Use use) -> {
                fraction = tiling.fraction(sample);
                order(Order.COMPRESSION, sample.compression());
                order(Order.FIRST_QUAD, tiling.firstQuad(sample));
                order(Order.LINEAR_GAIN, linearGain);
                order(Order.CALIBRATES, use == Pass.Use.CALIBRATE ? 1 : 0);
                order(Order.REHEARSES, use == Pass.Use.REHEARSE ? 1 : 0);
            }
        }
        order(Order.SCALE, 1 / (pupil.amplitudeSum() * fraction));
    }

    @Override
    public void keep() {
        kept = last;
    }

    @Override
    public Outcome finish() {
        Filed filed = requireNonNull(kept, "nothing was kept");
        if (filed.drawn()) {
            downloadFrame(filed, requireNonNull(frame));
        }
        FloatArray slots = graphs.slots;
        int slot = filed.slot() * Slot.SIZE;
        plan.download(slots, slot, Slot.FIRST + Slot.PER_TARGET * targets);
        plan.require(slots.get(slot + Slot.SERIAL) == (float) filed.serial(), "did not return the fields");
        var outcome = new Outcome(new Phasors(targets), new Phasors(targets));
        for (int n = 0; n < targets; n++) {
            int at = slot + Slot.FIRST + Slot.PER_TARGET * n;
            outcome.drive().set(origin(n), slots.get(at), slots.get(at + 1));
            outcome.fields().set(origin(n), slots.get(at + 2), slots.get(at + 3));
        }
        return outcome;
    }

    private void downloadFrame(Filed filed, PhaseFrame into) {
        ByteArray frames = graphs.frames;
        int slot = filed.slot() * tiling.frameBytes();
        frames.set(slot, (byte) 0);
        plan.download(frames, slot, Slot.FRAME_HEADER + tiling.stride() * pupil.rows());
        plan.require(frames.get(slot) == Slot.frameStamp(filed.serial()), "did not return the frame");
        MemorySegment pixels = frames.getSegment().asSlice(slot + Slot.FRAME_HEADER);
        for (int row = 0; row < pupil.rows(); row++) {
            int first = pupil.firstColumn(row);
            if (first < pupil.columns()) {
                MemorySegment.copy(
                        pixels,
                        ValueLayout.JAVA_BYTE,
                        (long) row * tiling.stride() + first,
                        into.grey(),
                        pupil.frameIndex(first, row),
                        pupil.columns() - 2 * first);
            }
        }
    }

    @Override
    public Traffic audit(Runnable work) {
        return plan.audit(work);
    }

    @Override
    public void close() {
        plan.close();
    }
}
