package org.holostim.controller.hologram.tornado;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoDeviceType;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;

/** Starts TornadoVM, and opens the device that suits the kernels best. */
public final class TornadoProvider implements DeviceWorkspace.Provider {
    /** Part of the name of the device to use, where there are several. */
    private static final String DEVICE_VARIABLE = "HOLOSTIM_GPU";

    private static final int LOCAL_BYTES = Math.max(Sweep.LOCAL_BYTES, Steer.LOCAL_BYTES);
    private static final int GIST_LENGTH = 200;

    @Override
    public DeviceWorkspace open(Pupil pupil) {
        // By default, a kernel that does not compile runs as sequential Java without a word.
        System.setProperty("tornado.recover.bailout", "false");
        System.setProperty("tornado.compiler.fullInlining", "true");
        var tiling = new Tiling(pupil);
        return NativeOutput.divertedDuring(() -> {
            TornadoDevice device = choose(tiling);
            return new TornadoWorkspace(pupil, tiling, device, name(device));
        });
    }

    private static TornadoDevice choose(Tiling tiling) {
        List<TornadoDevice> found = devices();
        String wanted = System.getenv().getOrDefault(DEVICE_VARIABLE, "");
        List<TornadoDevice> named = found.stream()
                .filter(device -> name(device).toLowerCase(Locale.ROOT).contains(wanted.toLowerCase(Locale.ROOT)))
                .sorted(Comparator.comparing((TornadoDevice device) -> device.getDeviceType() != TornadoDeviceType.GPU)
                        .thenComparingLong(
                                device -> -(long) device.getPhysicalDevice().getDeviceMaxComputeUnits()
                                        * device.getPhysicalDevice().getDeviceMaxClockFrequency()))
                .toList();
        if (named.isEmpty()) {
            throw new BackendFailure(DEVICE_VARIABLE + " names none of TornadoVM's devices: "
                    + found.stream().map(TornadoProvider::name).collect(Collectors.joining(", ")));
        }
        return named.stream()
                .filter(device -> lack(device, tiling).isEmpty())
                .findFirst()
                .orElseThrow(() -> new BackendFailure(name(named.getFirst()) + " lacks "
                        + lack(named.getFirst(), tiling).orElseThrow()));
    }

    private static List<TornadoDevice> devices() {
        String advice = "; install your GPU's OpenCL driver, or pocl-opencl-icd to try it on the CPU";
        List<TornadoDevice> devices;
        try {
            devices = TornadoExecutionPlan.getTornadoDeviceMap().getAllBackends().stream()
                    .flatMap(backend -> backend.getAllDevices().stream())
                    // An SDK with several back ends lists a card once for each, and the CUDA one refuses eight-wide
                    // vectors.
                    .filter(device -> device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL)
                    .toList();
        } catch (RuntimeException | Error e) {
            throw new BackendFailure(
                    "TornadoVM found no device (" + gist(e).replaceAll("^\\[\\w+] |\\. .*", "") + ")" + advice, e);
        }
        if (devices.isEmpty()) {
            throw new BackendFailure("TornadoVM found no device with its OpenCL back end" + advice);
        }
        return devices;
    }

    private static Optional<String> lack(TornadoDevice device, Tiling tiling) {
        long[] items = device.getPhysicalDevice().getDeviceMaxWorkItemSizes();
        if (device.getPhysicalDevice().getDeviceMaxWorkGroupSize()[0] < Memory.GROUP
                || items[0] < Memory.GROUP
                || items[1] < Memory.SQUADS) {
            return Optional.of("work groups of " + Memory.GROUP + " items");
        }
        if (device.getDeviceLocalMemorySize() < LOCAL_BYTES) {
            return Optional.of(LOCAL_BYTES + " bytes of local memory");
        }
        if (device.getMaxAllocMemory() < Graphs.shareBytes(tiling)) {
            return Optional.of("room for an array of " + (Graphs.shareBytes(tiling) >> 20) + " MB");
        }
        return Optional.empty();
    }

    private static String name(TornadoDevice device) {
        return device.getPhysicalDevice().getDeviceName().strip() + " ("
                + device.getPlatformName().strip() + ", TornadoVM "
                + TaskGraph.class.getModule().getDescriptor().rawVersion().orElse("of unknown version") + ")";
    }

    /** The start of the innermost message, on one line. */
    static String gist(Throwable thrown) {
        Throwable cause = thrown;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String text = Objects.requireNonNullElse(cause.getMessage(), cause.toString())
                .replaceAll("(\\s|\\e\\[\\d+m)+", " ")
                .strip();
        return text.substring(0, Math.min(text.length(), GIST_LENGTH));
    }
}
