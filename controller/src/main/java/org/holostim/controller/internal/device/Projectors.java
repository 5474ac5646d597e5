package org.holostim.controller.internal.device;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;

/** Sends each scene to a device if there is one and the scene fits it, and otherwise to the CPU. It owns the device. */
public final class Projectors implements AutoCloseable {
    private static final String CPU = "cpu";

    /** This is all that a solve needs of a device. */
    public interface Device extends AutoCloseable {
        /** Returns the back end's name, as replies and {@code --backend} spell it. */
        String name();

        /** Returns the device's name, and the runtime's. */
        String device();

        /** Says why a scene does not fit, if it does not. */
        Optional<String> objection(Scene scene);

        /** The projector is good until the next call. */
        Projector project(Scene scene);

        @Override
        void close();
    }

    /** Says where scenes go as a rule, and why. */
    public record Choice(Optional<Device> device, String reason) {
        public String backend() {
            return device.map(Device::name).orElse(CPU);
        }
    }

    /**
     * Says where one scene goes.
     *
     * @param objection why the CPU takes it, although a device was chosen
     */
    public record Site(String backend, Optional<String> objection) {}

    private final Function<Scene, Projector> cpu;
    private final Optional<Device> owned;
    private volatile Choice choice;

    public Projectors(Function<Scene, Projector> cpu, String reason) {
        this(cpu, new Choice(Optional.empty(), reason));
    }

    public Projectors(Function<Scene, Projector> cpu, Choice choice) {
        this.cpu = cpu;
        this.choice = choice;
        owned = choice.device();
    }

    /** Any thread may ask. */
    public Choice choice() {
        return choice;
    }

    public Site siteOf(Scene scene) {
        Optional<String> objection = choice.device().flatMap(device -> device.objection(scene));
        return new Site(objection.isPresent() ? CPU : choice.backend(), objection);
    }

    public Projector open(Scene scene) {
        return choice.device()
                .filter(device -> device.objection(scene).isEmpty())
                .map(device -> device.project(scene))
                .orElseGet(() -> cpu.apply(scene));
    }

    /** Solves a scene with no limit on time, and returns the sums of the start and of each iteration. */
    public List<Sums> solve(Scene scene, boolean weighted, int iterations, byte[] grey) {
        try (Projector projector = open(scene)) {
            return Projections.solve(scene, projector, weighted, iterations, () -> true, grey);
        }
    }

    /** Leaves all later scenes to the CPU. */
    public void abandonDevice(String reason) {
        if (choice.device().isPresent()) {
            choice = new Choice(Optional.empty(), reason);
        }
    }

    @Override
    public void close() {
        owned.ifPresent(Device::close);
    }
}
