package org.holostim.controller.loop;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Interlock;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Slm;

/** Simulated devices whose calls can be made to fail or hang, by name. */
final class FaultyDevices {
    final Set<String> failing = ConcurrentHashMap.newKeySet();
    final Map<String, Runnable> before = new ConcurrentHashMap<>();
    final Devices devices;
    volatile Runnable beforeAny = () -> {};
    volatile int frames;

    FaultyDevices(Devices real) {
        devices = new Devices(
                watched(Slm.class, real.slm()),
                watched(Modulator.class, real.modulator()),
                watched(Shutter.class, real.shutter()),
                watched(Interlock.class, real.interlock()),
                watched(FrameCounter.class, real.frameCounter()),
                watched(Galvos.class, real.galvos()),
                watched(Digitiser.class, real.digitiser()));
    }

    private synchronized void count() {
        frames++;
    }

    private <T> T watched(Class<T> type, T device) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, arguments) -> {
                    beforeAny.run();
                    String name = method.getName().replace("playFrom", "play");
                    before.getOrDefault(name, () -> {}).run();
                    if (failing.contains(name)) {
                        throw new DeviceException(name + " failed");
                    }
                    try {
                        Object result = method.invoke(device, arguments);
                        if (Set.of("show", "load", "store").contains(method.getName())) {
                            count();
                        }
                        return result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }
}
