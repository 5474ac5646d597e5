package org.holostim.controller.hologram;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.internal.compute.PictureDevice;

/** The CPU posing as a device for pictures, to test what surrounds one. */
public final class FlakyPictures implements PictureDevice {
    /** Runs before each step. */
    public Runnable beforeStep = () -> {};

    public UnaryOperator<Projector.Rule> miscompiled = rule -> rule;
    public Consumer<byte[]> afterDownload = _ -> {};
    public int mostPlanes = Scene.MAX_PLANES;
    public boolean closed;

    public void vanish() {
        beforeStep = () -> {
            throw new BackendFailure("it fell off the bus");
        };
    }

    @Override
    public String name() {
        return "tornado";
    }

    @Override
    public String device() {
        return "Flaky 3000";
    }

    @Override
    public Optional<String> objection(Scene scene) {
        return Optional.of("it has too little room").filter(_ -> scene.planes().size() > mostPlanes);
    }

    @Override
    public Projector project(Scene scene) {
        var cpu = new ReferenceProjector(scene);
        return new Projector() {
            @Override
            public Sums iterate(Rule rule) {
                beforeStep.run();
                return cpu.iterate(miscompiled.apply(rule));
            }

            @Override
            public Sums draw(byte[] grey) {
                beforeStep.run();
                Sums sums = cpu.draw(grey);
                afterDownload.accept(grey);
                return sums;
            }

            @Override
            public float[] intensities(int plane) {
                return cpu.intensities(plane);
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public DeviceWorkspace.Traffic audit(Runnable work) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void close() {
        closed = true;
    }
}
