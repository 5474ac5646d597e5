package org.holostim.controller.hologram;

import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;

/** The CPU posing as a device, to test what surrounds one. */
public final class FlakyDevice implements DeviceWorkspace {
    /** Runs before each step. */
    public Runnable beforeStep = () -> {};

    public UnaryOperator<Update> miscompiled = update -> update;
    public Consumer<PhaseFrame> afterDownload = _ -> {};
    public boolean closed;
    private final Workspace cpu;
    private PhaseFrame frame;

    public FlakyDevice(Rig rig) {
        cpu = new HostWorkspace(new VectorKernel(new Pupil(rig.slm(), rig.optics()), 1));
    }

    public void vanish() {
        beforeStep = () -> {
            throw new BackendFailure("it fell off the bus");
        };
    }

    @Override
    public String device() {
        return "Flaky 3000";
    }

    @Override
    public Traffic audit(Runnable work) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String name() {
        return "tornado";
    }

    @Override
    public Pupil pupil() {
        return cpu.pupil();
    }

    @Override
    public void begin(Aim aim, Phasors drive, PhaseFrame frame) {
        this.frame = frame;
        cpu.begin(aim, drive, frame);
    }

    @Override
    public Figures step(Update update, Pass pass) {
        beforeStep.run();
        return cpu.step(miscompiled.apply(update), pass);
    }

    @Override
    public void keep() {
        cpu.keep();
    }

    @Override
    public Outcome finish() {
        Outcome outcome = cpu.finish();
        afterDownload.accept(frame);
        return outcome;
    }

    @Override
    public void close() {
        closed = true;
        cpu.close();
    }
}
