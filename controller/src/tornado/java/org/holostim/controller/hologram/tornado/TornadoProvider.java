package org.holostim.controller.hologram.tornado;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.compute.ComputeDevice;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.enums.TornadoDeviceType;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;

/** Starts TornadoVM, and lists the devices that may suit the kernels. */
public final class TornadoProvider implements DeviceWorkspace.Provider, ComputeDevice.Finder {
    /** Part of the name of the device to use, where there are several. */
    private static final String DEVICE_VARIABLE = "HOLOSTIM_GPU";

    @Override
    public DeviceWorkspace open(Pupil pupil) {
        return devices().getFirst().openForPoints(pupil);
    }

    @Override
    public List<ComputeDevice> devices() {
        // By default, a kernel that does not compile runs as sequential Java without a word.
        System.setProperty("tornado.recover.bailout", "false");
        System.setProperty("tornado.compiler.fullInlining", "true");

        List<Card> found = NativeOutput.divertedDuring(TornadoProvider::cards);
        String wanted = System.getenv().getOrDefault(DEVICE_VARIABLE, "").toLowerCase(Locale.ROOT);
        List<Card> named = found.stream()
                .filter(card -> card.name().toLowerCase(Locale.ROOT).contains(wanted))
                .sorted(Comparator.comparing((Card card) -> card.device().getDeviceType() != TornadoDeviceType.GPU)
                        .thenComparingLong(card ->
                                -(long) card.device().getPhysicalDevice().getDeviceMaxComputeUnits()
                                        * card.device().getPhysicalDevice().getDeviceMaxClockFrequency()))
                .toList();
        if (named.isEmpty()) {
            throw new BackendFailure(DEVICE_VARIABLE + " names none of TornadoVM's devices: "
                    + found.stream().map(Card::name).collect(Collectors.joining(", ")));
        }
        return List.copyOf(named);
    }

    private static List<Card> cards() {
        if (ModuleLayer.boot().findModule("tornado.drivers.opencl").isEmpty()) {
            throw new BackendFailure(
                    "the SDK in TORNADOVM_HOME lacks the OpenCL back end, which holostim uses on every make of card; install TornadoVM's opencl SDK or its full one");
        }
        String advice = "; install your GPU's OpenCL driver, or pocl-opencl-icd to try it on the CPU";
        List<Card> cards;
        try {
            cards = TornadoExecutionPlan.getTornadoDeviceMap().getAllBackends().stream()
                    .flatMap(backend -> backend.getAllDevices().stream())
                    // The launcher leaves the other back ends out, but a program with its own options may have them.
                    .filter(device -> device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL)
                    .map(Card::new)
                    .toList();
        } catch (RuntimeException | Error e) {
            throw new BackendFailure(
                    "TornadoVM found no device (" + Card.gist(e).replaceAll("^\\[\\w+] |\\. .*", "") + ")" + advice, e);
        }
        if (cards.isEmpty()) {
            throw new BackendFailure("TornadoVM found no device with its OpenCL back end" + advice);
        }
        return cards;
    }
}
