package org.holostim.controller.hologram.tornado;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Optional;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Store.Parcel;
import org.holostim.controller.hologram.tornado.Store.Step;
import org.holostim.controller.hologram.tornado.Store.Sum;
import org.holostim.controller.internal.compute.PictureDevice;
import org.jspecify.annotations.Nullable;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * Solves discs and pictures on the device. A scene's planes go up once, and its frame comes down once; between them only
 * orders and sums pass. As for points, all that comes down must bear the serial number of its order.
 */
final class TornadoPictures implements PictureDevice {
    private final Room room;
    private final Plan plan;
    private final BlankMemory memory = new BlankMemory();
    private final PictureGraphs graphs;

    /** This one is on the device already. */
    private @Nullable Aperture uploaded;

    TornadoPictures(Room room, Plan plan) {
        this.room = room;
        this.plan = plan;
        try {
            graphs = new PictureGraphs(room, plan, memory);
        } catch (RuntimeException | Error e) {
            memory.close();
            throw e;
        }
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
    public Optional<String> objection(Scene scene) {
        Aperture aperture = scene.aperture();
        if (Math.max(aperture.width(), aperture.height()) > room.side()
                || aperture.amplitudes().length > room.pixels()) {
            return Optional.of(device() + " was opened for smaller pictures");
        }
        return scene.planes().size() > room.planes()
                ? Optional.of("%s has room for %d planes, and this has %d"
                        .formatted(device(), room.planes(), scene.planes().size()))
                : Optional.empty();
    }

    @Override
    public Projector project(Scene scene) {
        objection(scene).ifPresent(why -> {
            throw new IllegalArgumentException(why);
        });
        if (!scene.aperture().equals(uploaded)) {
            upload(scene.aperture());
        }
        int serial = plan.nextSerial();
        order(Step.SCENE_SERIAL, serial);
        order(Step.PLANES, scene.planes().size());
        order(Step.PER_BRIGHTEST, 1 / scene.brightest());
        order(Step.SEEDED, scene.startKey(0).isPresent() ? 1 : 0);
        for (int plane = 0; plane < scene.planes().size(); plane++) {
            upload(Store.ofPlane(plane, Store.WANTED), scene.planes().get(plane).values(), serial);
            order(Step.CURVATURES + plane, scene.planes().get(plane).curvature());
            for (int part = 0; part < 4; part++) {
                order(Step.KEYS + 4 * plane + part, (char)
                        (scene.startKey(plane).orElse(0) >>> (16 * part)));
            }
        }
        var solve = new Solve(scene);
        var _ = solve.step(new Projector.Rule(0, 1, 0), true, false);
        return solve;
    }

    private void upload(Aperture aperture) {
        uploaded = null;
        int serial = plan.nextSerial();
        float[] tables = new float[Store.TABLES_SIZE];
        Passes.write(aperture.width(), tables, 0);
        Passes.write(aperture.height(), tables, Passes.SIZE);
        upload(Store.TABLES, tables, serial);
        upload(Store.BEAM, byColumns(aperture.amplitudes(), aperture), serial);
        upload(Store.LENS, byColumns(aperture.lensPx2(), aperture), serial);
        order(Step.APERTURE_SERIAL, serial);
        order(Step.REGION_SIZE, room.region());
        order(Step.WIDTH, aperture.width());
        order(Step.HEIGHT, aperture.height());
        uploaded = aperture;
    }

    /** An aperture with no lens gives zeros. */
    private static float[] byColumns(float[] byRows, Aperture aperture) {
        float[] turned = new float[aperture.amplitudes().length];
        for (int i = 0; i < byRows.length; i++) {
            turned[i % aperture.width() * aperture.height() + i / aperture.width()] = byRows[i];
        }
        return turned;
    }

    private void upload(int region, float[] values, int serial) {
        FloatArray parcel = graphs.parcel;
        parcel.set(Parcel.SERIAL, (float) serial);
        parcel.set(Parcel.TO_REGION, (float) region);
        parcel.set(Parcel.REGION_SIZE, (float) room.region());
        MemorySegment.copy(
                values, 0, parcel.getSegment(), ValueLayout.JAVA_FLOAT, Parcel.FIRST * Float.BYTES, values.length);
        graphs.upload();
    }

    private void order(int entry, double value) {
        graphs.order.set(entry, (float) value);
    }

    private final class Solve implements Projector {
        private final Scene scene;
        private final int pixels;
        private int serial;

        Solve(Scene scene) {
            this.scene = scene;
            pixels = scene.aperture().amplitudes().length;
        }

        Sums step(Rule rule, boolean starts, boolean draws) {
            serial = plan.nextSerial();
            int planes = scene.planes().size();
            order(Step.SERIAL, serial);
            order(Step.STARTS, starts ? 1 : 0);
            order(Step.DRAWS, draws ? 1 : 0);
            // Keeping the phase does not care about a single plane's lens, so only the frame needs it.
            order(
                    Step.USES_LENSES,
                    planes > 1 || (draws && scene.planes().getFirst().curvature() != 0) ? 1 : 0);
            order(Step.GAIN, rule.gain());
            order(Step.SCALE, rule.scale());
            order(Step.FREE_SHARE, rule.freeShare());
            graphs.step(
                    starts ? 1 : scene.aperture().width(),
                    planes * scene.aperture().height());

            FloatArray report = graphs.report;
            plan.require(report.get(Sum.SERIAL) == (float) serial, "did not answer");
            plan.require(report.get(Sum.MISSING_STAMPS) == 0, "left part of a picture undone");
            plan.require(Float.isFinite(report.get(Sum.EFFICIENCY)), "returned a field that is not a number");
            return new Sums(
                    report.get(Sum.EFFICIENCY),
                    report.get(Sum.OVERLAP),
                    report.get(Sum.SQUARES),
                    report.get(Sum.PRODUCTS),
                    report.get(Sum.WANTED_SQUARES),
                    report.get(Sum.WEIGHT_SQUARES),
                    report.get(Sum.ERROR),
                    -report.get(Sum.MINUS_LEAST),
                    report.get(Sum.MOST));
        }

        @Override
        public Sums iterate(Rule rule) {
            return step(rule, false, false);
        }

        @Override
        public Sums draw(byte[] grey) {
            Sums sums = step(new Rule(0, 1, 0), false, true);
            graphs.frame.set(0, (byte) 0);
            plan.download(graphs.frame, 0, Store.FRAME_HEADER + pixels);
            plan.require(graphs.frame.get(0) == Slot.frameStamp(serial), "did not return the frame");
            MemorySegment.copy(graphs.frame.getSegment(), ValueLayout.JAVA_BYTE, Store.FRAME_HEADER, grey, 0, pixels);
            return sums;
        }

        @Override
        public float[] intensities(int plane) {
            int from = plane * pixels;
            // No intensity is negative, so this shows a download that did not happen.
            graphs.weights.set(from, -1f);
            plan.download(graphs.weights, from, pixels);
            plan.require(graphs.weights.get(from) >= 0, "did not return the far field");
            return graphs.weights
                    .getSegment()
                    .asSlice((long) from * Float.BYTES, (long) pixels * Float.BYTES)
                    .toArray(ValueLayout.JAVA_FLOAT);
        }

        @Override
        public void close() {}
    }

    @Override
    public DeviceWorkspace.Traffic audit(Runnable work) {
        return plan.audit(work);
    }

    @Override
    public void close() {
        try (memory) {
            plan.close();
        }
    }
}
