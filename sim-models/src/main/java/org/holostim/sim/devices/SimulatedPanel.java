package org.holostim.sim.devices;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SlmSpec;
import org.jspecify.annotations.Nullable;

/** The frames of an SLM: the one that it shows, the one that it is leaving, and those that wait for an edge. Its owner serialises the calls. */
final class SimulatedPanel {
    private final SlmSpec spec;
    private final int capacity;
    private PhaseFrame before;
    private PhaseFrame after;
    private long flipNanos = Long.MIN_VALUE / 2;
    private @Nullable PhaseFrame loaded;
    private boolean awaitsEdge;

    /** Hundreds of frames would not fit in the heap. */
    private @Nullable FileChannel memory;

    private int stepped;
    private long edges;

    SimulatedPanel(Rig rig) {
        spec = rig.slm();
        capacity = rig.timing().preloadedFrames();
        before = PhaseFrame.blank(spec);
        after = PhaseFrame.blank(spec);
    }

    PhaseFrame frame() {
        return after;
    }

    long flipNanos() {
        return flipNanos;
    }

    Exposure exposure(Shot shot, long settleNanos) {
        return new Exposure(shot, before, after, flipNanos, settleNanos);
    }

    void requireSize(PhaseFrame frame) {
        if (frame.widthPx() != spec.widthPx() || frame.heightPx() != spec.heightPx()) {
            throw new DeviceException(
                    "the SLM cannot show a frame of " + frame.widthPx() + " x " + frame.heightPx() + " pixels");
        }
    }

    void show(PhaseFrame frame, long nowNanos) {
        leaveSequence();
        flip(nowNanos, nextRefresh(nowNanos)).copyFrom(frame);
    }

    private long nextRefresh(long nanos) {
        return (long) ((Math.floor(nanos * spec.refreshHz() / 1e9) + 1) * 1e9 / spec.refreshHz());
    }

    /** Returns the frame to draw in. One that is replaced before its refresh never reaches the crystal. */
    private PhaseFrame flip(long nowNanos, long refreshNanos) {
        if (nowNanos >= flipNanos) {
            PhaseFrame oldest = before;
            before = after;
            after = oldest;
        }
        flipNanos = refreshNanos;
        return after;
    }

    void load(PhaseFrame frame) {
        leaveSequence();
        loaded = loaded == null ? PhaseFrame.blank(spec) : loaded;
        loaded.copyFrom(frame);
        awaitsEdge = true;
    }

    /** An edge is lost unless a frame waits for it. A stored frame does not wait for the refresh. */
    void edge(long nanos) {
        if (stepped > 0) {
            recall((int) (edges++ % stepped), flip(nanos, nanos));
        } else if (awaitsEdge) {
            PhaseFrame spare = flip(nanos, nextRefresh(nanos));
            after = requireNonNull(loaded);
            loaded = spare;
            awaitsEdge = false;
        }
    }

    void store(int index, PhaseFrame frame) {
        if (index >= capacity) {
            throw new DeviceException("the SLM holds " + capacity + " frames");
        }
        stepped = 0;
        awaitsEdge = false;
        try {
            memory = memory == null
                    ? FileChannel.open(
                            Files.createTempFile("holostim", ".frames"),
                            StandardOpenOption.READ,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.DELETE_ON_CLOSE)
                    : memory;
            for (ByteBuffer pixels = ByteBuffer.wrap(frame.grey()); pixels.hasRemaining(); ) {
                memory.write(pixels, (long) index * pixels.capacity() + pixels.position());
            }
        } catch (IOException e) {
            throw noMemory(e);
        }
    }

    private void recall(int index, PhaseFrame into) {
        try {
            for (ByteBuffer pixels = ByteBuffer.wrap(into.grey()); pixels.hasRemaining(); ) {
                if (memory == null || memory.read(pixels, (long) index * pixels.capacity() + pixels.position()) < 0) {
                    throw new DeviceException("the SLM was stepped to frame " + index + ", which was never stored");
                }
            }
        } catch (IOException e) {
            throw noMemory(e);
        }
    }

    private static DeviceException noMemory(IOException cause) {
        return new DeviceException("the simulated SLM cannot keep its frames in a temporary file: " + cause);
    }

    void stepThrough(int count) {
        stepped = count;
        edges = 0;
    }

    private void leaveSequence() {
        stepped = 0;
        awaitsEdge = false;
        try (FileChannel _ = memory) {
            memory = null;
        } catch (IOException e) {
            throw noMemory(e);
        }
    }
}
