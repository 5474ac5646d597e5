package org.holostim.drivers.meadowlark;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.SlmLink.Abi;
import org.jspecify.annotations.Nullable;

/** The vendor's library, with the differences between its generations. Nothing that sets the cover voltage is bound. */
public final class Blink {
    private static final int MAX_TRANSIENTS = 10;

    private final NativeLibrary library;
    private final SlmLink.Pcie link;
    private boolean pulses;
    private boolean waits;

    /** Loads the library, and touches no board. */
    public Blink(SlmLink.Pcie link) {
        this.link = link;
        try {
            library = NativeLibrary.getInstance(link.library());
        } catch (LinkageError e) {
            throw new DeviceException(
                    "cannot load " + link.library()
                            + "; install Meadowlark's Blink SDK, which is for Windows, and set meadowlark.library to its Blink_C_wrapper.dll");
        }
        if (!exports("ImageWriteComplete")) {
            throw new DeviceException(
                    link.library() + " is not a PCIe Blink library; for an HDMI model, set slm.driver = \"monitor\"");
        }
    }

    /** The generation that the library's exports point to. */
    public Optional<Abi> apparentAbi() {
        if (exports("SetWaitForTrigger")) {
            return Optional.of(Abi.P4);
        }
        boolean sequences = exports("Load_sequence");
        if (exports("Set_true_frames")) {
            return Optional.of(sequences ? Abi.P2 : Abi.P1);
        }
        return sequences ? Optional.of(Abi.P3) : Optional.empty();
    }

    /** A call with another generation's arguments would corrupt memory, so this comes before any. */
    public void requireAbi() {
        if (link.checkExports() && !apparentAbi().equals(Optional.of(link.abi()))) {
            throw new DeviceException(
                    ("meadowlark.abi is %s, but the exports of %s are those of %s; compare its header with"
                                    + " docs/hardware.md, and then correct abi or set check_exports = false")
                            .formatted(
                                    spelling(link.abi()),
                                    link.library(),
                                    apparentAbi().map(Blink::spelling).orElse("no known generation")));
        }
    }

    public static String spelling(Abi abi) {
        return abi.name().toLowerCase(Locale.ROOT);
    }

    private boolean exports(String name) {
        try {
            var _ = library.getFunction(name);
            return true;
        } catch (UnsatisfiedLinkError e) {
            return false;
        }
    }

    private Function function(String name) {
        try {
            return library.getFunction(name);
        } catch (UnsatisfiedLinkError e) {
            throw new DeviceException(link.library() + " has no " + name + "; is meadowlark.abi right?");
        }
    }

    /** Whether or not this throws, {@link #delete} must follow. */
    void create(boolean withPulses) {
        pulses = withPulses;
        int[] boards = {0};
        int[] constructed = {-1};
        function("Create_SDK")
                .invokeVoid(
                        switch (link.abi()) {
                            case P1, P2 ->
                                new @Nullable Object[] {
                                    link.bitDepth(), boards, constructed, 1, 1, 0, MAX_TRANSIENTS, null
                                };
                            case P3, P4 -> new Object[] {boards, constructed};
                        });
        if (constructed[0] != (link.abi() == Abi.P1 ? 0 : 1)) {
            throw failure("Create_SDK");
        }
        if (boards[0] < link.board()) {
            throw new DeviceException("meadowlark.board is " + link.board() + ", but the library found " + boards[0]);
        }
        if (link.abi() == Abi.P4) {
            set("SetWaitForTrigger", false);
            set("SetFlipImmediate", false);
            set("SetOutputPulse", pulses);
        }
    }

    private void set(String setting, boolean on) {
        call(setting, link.board(), (byte) (on ? 1 : 0));
    }

    private void waitForTrigger(boolean wanted) {
        if (link.abi() == Abi.P4 && wanted != waits) {
            set("SetWaitForTrigger", wanted);
            waits = wanted;
        }
    }

    /** Later generations read as many bytes as the panel has. The first is told, and its headers disagree on these calls. */
    void requireSize(SlmSpec slm) {
        if (link.abi() != Abi.P1) {
            int widthPx = ask("Get_image_width");
            int heightPx = ask("Get_image_height");
            if (widthPx != slm.widthPx() || heightPx != slm.heightPx()) {
                throw new DeviceException("the Meadowlark panel has %d x %d pixels, but [slm] says %d x %d"
                        .formatted(widthPx, heightPx, slm.widthPx(), slm.heightPx()));
            }
            if (ask("Get_image_depth") >= 16) {
                throw new DeviceException("the Meadowlark panel takes 16-bit frames, and holostim makes 8-bit ones");
            }
        }
    }

    void loadLut(Path file) {
        call("Load_LUT_file", link.board(), file.toString());
    }

    void write(MemorySegment pixels, boolean triggered) {
        waitForTrigger(triggered);
        var image = new Pointer(pixels.address());
        int size = (int) pixels.byteSize();
        int wait = triggered ? 1 : 0;
        int pulse = pulses ? 1 : 0;
        call(
                "Write_image",
                switch (link.abi()) {
                    case P1 -> new Object[] {link.board(), image, size, wait, pulse, link.timeoutMs()};
                    case P2 -> new Object[] {link.board(), image, size, wait, 0, pulse, 0, link.timeoutMs()};
                    case P3 -> new Object[] {link.board(), image, wait, 0, pulse, link.timeoutMs()};
                    case P4 -> new Object[] {link.board(), image, link.timeoutMs()};
                });
    }

    void awaitFlip(int timeoutMs) {
        call("ImageWriteComplete", link.board(), timeoutMs);
    }

    void store(MemorySegment pixels, int place) {
        waitForTrigger(false);
        call("PreLoad_Image", link.board(), new Pointer(pixels.address()), place, link.timeoutMs());
    }

    /** Each edge then flips the panel at once, and not at its next refresh. */
    void startAutoIncrement(int count) {
        set("SetFlipImmediate", true);
        waitForTrigger(true);
        call("StartAutoIncrement", link.board(), count);
    }

    void stopAutoIncrement() {
        call("StopAutoIncrement", link.board());
        set("SetFlipImmediate", false);
    }

    double temperatureC() {
        return function("Read_SLM_temperature").invokeDouble(new Object[] {link.board()});
    }

    void delete() {
        function("Delete_SDK").invokeVoid(new Object[0]);
    }

    private int ask(String name) {
        return function(name).invokeInt(new Object[] {link.board()});
    }

    /** Of the first generation, only the code for failure is known. */
    private void call(String name, Object... arguments) {
        int result = function(name).invokeInt(arguments);
        if (link.abi() == Abi.P1 ? result < 0 : result != 1) {
            throw failure(name);
        }
    }

    private DeviceException failure(String name) {
        return new DeviceException("Meadowlark " + name + " failed: "
                + function("Get_last_error_message").invokeString(new Object[0], false));
    }
}
