package org.holostim.drivers.daqmx;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.drivers.device.DeviceException;

/** The loaded library. */
public final class Daqmx {
    /** For calls that should not wait at all, since they move only what is known to fit. */
    static final double TIMEOUT_S = 0.2;

    private static final int TEXT_BYTES = 4096;

    /** Windows gives text in the system's code page. */
    private static final String ENCODING = System.getProperty("native.encoding", "UTF-8");

    final Api api;
    private final Consumer<String> warnings;
    private final Set<Integer> warned = ConcurrentHashMap.newKeySet();

    /** Loads the library at a path, or the installed one if that is empty, and touches no board. */
    public Daqmx(String library) {
        this(library, _ -> {});
    }

    Daqmx(String library, Consumer<String> warnings) {
        this.warnings = warnings;
        String name = !library.isEmpty() ? library : Platform.isWindows() ? "nicaiu" : "libnidaqmx.so.1";
        FunctionMapper prefixed = (_, method) -> symbol(method.getName());
        try {
            // 64-bit Windows has one calling convention, so __stdcall needs nothing of its own.
            Map<String, Object> options =
                    Map.of(Library.OPTION_FUNCTION_MAPPER, prefixed, Library.OPTION_STRING_ENCODING, ENCODING);
            api = Native.load(name, Api.class, options);
            // Found now, a missing function cannot fail in the middle of a stimulus.
            NativeLibrary loaded = NativeLibrary.getInstance(name);
            Stream.of(Api.class.getMethods()).forEach(method -> loaded.getFunction(symbol(method.getName())));
        } catch (LinkageError e) {
            throw new DeviceException("cannot load " + name + " ("
                    + String.valueOf(e.getMessage()).lines().limit(2).collect(Collectors.joining(" "))
                    + "); install a current NI-DAQmx, or set daqmx.library");
        }
    }

    private static String symbol(String method) {
        return "DAQmx" + Character.toUpperCase(method.charAt(0)) + method.substring(1);
    }

    /** Each board's name and product type. */
    public Map<String, String> boards() {
        Map<String, String> boards = new LinkedHashMap<>();
        byte[] text = new byte[TEXT_BYTES];
        check("listing the boards", api.getSysDevNames(text, text.length));
        for (String name : Native.toString(text, ENCODING).split(",", -1)) {
            if (!name.isBlank()) {
                check("asking " + name.strip() + " its type", api.getDevProductType(name.strip(), text, text.length));
                boards.put(name.strip(), Native.toString(text, ENCODING));
            }
        }
        return boards;
    }

    /** A positive status is a warning, which is passed on once. That for stopping a task before its end is no news. */
    void check(String doing, int status) {
        if (status < 0) {
            throw new DaqException(status, "NI-DAQmx error " + describe(doing, status));
        }
        if (status > 0 && status != Api.STOPPED_EARLY && warned.add(status)) {
            warnings.accept("NI-DAQmx warning " + describe(doing, status));
        }
    }

    private String describe(String doing, int status) {
        byte[] text = new byte[TEXT_BYTES];
        api.getExtendedErrorInfo(text, text.length - 1);
        return status + " in " + doing + ": "
                + Native.toString(text, ENCODING).strip().replaceAll("\\s+", " ");
    }
}
