package org.holostim.controller.internal.faults;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Interlock;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Slm;

/** Makes a simulated rig's devices and disk fail. */
final class Saboteur {
    static final List<String> CALLS = List.of(
            "show",
            "load",
            "requireFlips",
            "open",
            "play",
            "playFrom",
            "stream",
            "extend",
            "playedSamples",
            "playback",
            "feed",
            "cut",
            "close",
            "isClosed");

    /** The name of the one device call that fails, if any does. */
    Optional<String> failingCall = Optional.empty();

    boolean isDiskFull;

    Devices around(Devices real) {
        return new Devices(
                around(Slm.class, real.slm()),
                around(Modulator.class, real.modulator()),
                around(Shutter.class, real.shutter()),
                around(Interlock.class, real.interlock()),
                real.frameCounter(),
                real.galvos(),
                real.digitiser());
    }

    Journal disk() {
        return around(Journal.class, new MemoryJournal((_, _, _) -> {}));
    }

    private <T> T around(Class<T> type, T real) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, arguments) -> {
                    if (failingCall.isPresent() && failingCall.get().equals(method.getName())) {
                        throw new DeviceException(method.getName() + " failed");
                    }
                    try {
                        return isDiskFull && method.getName().equals("failure")
                                ? Optional.of("the disk is full")
                                : method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw requireNonNull(e.getCause());
                    }
                }));
    }
}
