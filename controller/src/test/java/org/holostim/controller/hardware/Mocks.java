package org.holostim.controller.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;

/** The stand-ins for the vendors' libraries, built once from ci/mocks, and the tests' side of them. */
public final class Mocks {
    private static final Path FOLDER = Path.of("target", "mocks").toAbsolutePath();
    /** JNA unloads a library that nothing refers to, and its state with it. */
    private static final Map<String, NativeLibrary> LOADED = new ConcurrentHashMap<>();

    private static boolean built;

    /** Every signal, spread over three boards. */
    public static final String WIRED = """
            modulator = "Dev1/ao0"
            galvo_x = "Dev2/ao0"
            galvo_y = "Dev2/ao4"
            pmt = "Dev4/ai0"
            feedback_x = "Dev1/ai1"
            feedback_y = "Dev1/ai2"
            shutter = "Dev1/port0/line0"
            interlock = "Dev1/port0/line1"
            loopback = "Dev1/port0/line2"
            shutter_sense = "Dev1/port0/line3"
            trigger = "/Dev1/PFI0"
            frame_clock = "/Dev1/PFI8"
            frame_counter = "Dev1/ctr0"
            dds = "Dev3/port0_16"
            dds_clock = "/Dev3/PFI4"
            reference_clock = "/Dev1/PFI9"
            power_copy = "Dev1/ao1"
            light = "Dev1/port0/line4"
            light_return = "/Dev1/PFI1"
            frame_reset = "/Dev1/PFI3"
            trigger_counter = "Dev1/ctr1"
            """;

    /** These need a rig with a Meadowlark. */
    public static final String FLIP_LINES = """
            slm_trigger = "Dev1/port0/line5"
            slm_flip = "/Dev1/PFI2"
            slm_flip_counter = "Dev1/ctr2"
            """;

    private static final List<String> PANELS = List.of("p1", "p2", "p3", "p4", "1024");

    /** A rig with any real device must have them. */
    public static final String LIMITS =
            "limits = {target_power_mw = 100, total_power_mw = 1000, command_energy_mj = 500, average_power_mw = 100}\n";

    private Mocks() {}

    /** Builds them if need be, and forgets every earlier test. They write what they receive to {@code records}, unless it is empty. */
    public static synchronized void reset(String records) throws IOException, InterruptedException {
        if (!built) {
            boolean compiler = Stream.of(System.getenv("PATH").split(":", -1))
                    .anyMatch(place -> Files.isExecutable(Path.of(place, "cc")));
            assumeTrue(
                    compiler || System.getenv("HOLOSTIM_REQUIRE_TOOLS") != null,
                    "no C compiler is installed; ci/test installs one");
            Process build = new ProcessBuilder("bash", "../ci/mocks/build", FOLDER.toString())
                    .redirectErrorStream(true)
                    .start();
            String log = new String(build.getInputStream().readAllBytes(), UTF_8);
            assertThat(build.waitFor()).as(log).isZero();
            Files.write(
                    FOLDER.resolve("panel.lut"),
                    IntStream.range(0, 256)
                            .mapToObj(grey -> grey + " " + (300 + 4 * grey))
                            .toList());
            built = true;
        }
        daq("mock_reset", records);
        for (String abi : PANELS) {
            blink(abi, "mock_reset", records);
        }
    }

    public static String daqmx(String wiring) {
        return "[daqmx]\nlibrary = '" + FOLDER.resolve("libdaqmx.so") + "'\n" + wiring + "\n";
    }

    /** The library is of one generation, and the rig file may name another. */
    public static String meadowlark(String library, String slmKeys, String keys) {
        return "[slm]\ndriver = 'meadowlark'\nlut = '%s'\n%s\n[meadowlark]\nlibrary = '%s'\n%s\n"
                .formatted(FOLDER.resolve("panel.lut"), slmKeys, FOLDER.resolve("libblink-" + library + ".so"), keys);
    }

    public static RigFile rig(String toml) {
        return RigFile.parse(LIMITS + toml, "the test's rig");
    }

    static RigFile allReal() {
        return rig(meadowlark("p2", "", "") + daqmx(WIRED));
    }

    private static Function function(String library, String name) {
        return LOADED.computeIfAbsent(
                        library,
                        _ -> NativeLibrary.getInstance(
                                FOLDER.resolve("lib" + library + ".so").toString()))
                .getFunction(name);
    }

    public static int blink(String abi, String name, Object... arguments) {
        return function("blink-" + abi, name).invokeInt(arguments);
    }

    public static void daq(String name, Object... arguments) {
        function("daqmx", name).invokeVoid(arguments);
    }

    public static void set(String what, int board, double value) {
        daq("mock_set", what, board, value);
    }

    public static double get(String what, int board, int channel) {
        return function("daqmx", "mock_get").invokeDouble(new Object[] {what, board, channel});
    }

    public static int count(String what) {
        return (int) get(what, 0, 0);
    }

    public static double modulatorVolts() {
        return get("ao", 1, 0);
    }

    public static boolean isShutterOpen() {
        return ((int) get("lines", 1, 0) & 1) != 0;
    }

    /** As the C side sees it. */
    public static void assertDark() {
        assertThat(modulatorVolts()).as("the modulator").isZero();
        assertThat(isShutterOpen()).as("the shutter is open").isFalse();
        // A cut returns once the modulator is dark, while the thread that met the error may still be clearing tasks.
        await(() -> count("timed_tasks") == 0);
    }

    public static void assertReleased() {
        assertDark();
        assertThat(count("allocations")).as("tasks and buffers").isZero();
        assertThat(count("misuses")).as("misuses of NI-DAQmx").isZero();
        for (String abi : PANELS) {
            assertThat(blink(abi, "mock_allocations")).as("SDKs of " + abi).isZero();
            assertThat(blink(abi, "mock_misuses")).as("misuses of " + abi).isZero();
        }
    }

    public static void await(BooleanSupplier condition) {
        for (long began = System.nanoTime(); !condition.getAsBoolean(); LockSupport.parkNanos(200_000)) {
            assertThat(System.nanoTime() - began).as("nanoseconds waited").isLessThan(20_000_000_000L);
        }
    }
}
