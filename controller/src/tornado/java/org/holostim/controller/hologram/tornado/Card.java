package org.holostim.controller.hologram.tornado;

import java.util.Objects;
import java.util.function.Supplier;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.compute.ComputeDevice;
import org.holostim.controller.internal.compute.PictureDevice;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.common.TornadoDevice;

/** One of TornadoVM's devices, which is a graphics card as a rule. It knows what the kernels need of it. */
record Card(TornadoDevice device) implements ComputeDevice {
    private static final int GIST_LENGTH = 200;

    String name() {
        return device.getPhysicalDevice().getDeviceName().strip() + " ("
                + device.getPlatformName().strip() + ", TornadoVM "
                + TaskGraph.class.getModule().getDescriptor().rawVersion().orElse("of unknown version") + ")";
    }

    @Override
    public DeviceWorkspace openForPoints(Pupil pupil) {
        var tiling = new Tiling(pupil);
        require(Math.max(Sweep.LOCAL_BYTES, Steer.LOCAL_BYTES), Graphs.shareBytes(tiling));
        return opened(() -> new TornadoWorkspace(pupil, tiling, new Plan(this)));
    }

    @Override
    public PictureDevice openForPictures(int width, int height, int planes) {
        if (Math.max(width, height) > Lines.LONG) {
            throw new BackendFailure("a device takes pictures of up to " + Lines.LONG + " pixels a side");
        }
        var wanted = new Room(Math.max(width, height), width * height, planes);
        Room room = wanted.within(device.getMaxAllocMemory());
        require(Lines.localBytes(room.side()), room.bytes());
        return opened(() -> new TornadoPictures(room, new Plan(this)));
    }

    private void require(int localBytes, long arrayBytes) {
        long[] items = device.getPhysicalDevice().getDeviceMaxWorkItemSizes();
        if (device.getPhysicalDevice().getDeviceMaxWorkGroupSize()[0] < Memory.GROUP
                || items[0] < Memory.GROUP
                || items[1] < Memory.SQUADS) {
            throw new BackendFailure(name() + " lacks work groups of " + Memory.GROUP + " items");
        }
        if (device.getDeviceLocalMemorySize() < localBytes) {
            throw new BackendFailure(name() + " lacks " + localBytes + " bytes of local memory");
        }
        if (device.getMaxAllocMemory() < arrayBytes) {
            throw new BackendFailure(name() + " lacks room for an array of " + (arrayBytes >> 20) + " MB");
        }
    }

    private <T> T opened(Supplier<T> open) {
        try {
            return NativeOutput.divertedDuring(open);
        } catch (RuntimeException | Error e) {
            throw failure(e);
        }
    }

    void guarded(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException | Error e) {
            throw failure(e);
        }
    }

    private BackendFailure failure(Throwable thrown) {
        return new BackendFailure(name() + " reported: " + gist(thrown), thrown);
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
