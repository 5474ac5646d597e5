package org.holostim.drivers.daqmx;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.function.Consumer;

/**
 * Keeps waits to a millisecond on Windows, which otherwise rounds them to 16 once the program's window is covered. It has never
 * run on Windows.
 */
final class WindowsTimer {
    private static final int POWER_THROTTLING = 4;
    private static final int EXECUTION_SPEED = 1;
    private static final int IGNORE_TIMER_RESOLUTION = 4;

    private WindowsTimer() {}

    /** It lasts as long as the process. */
    static void sharpen(Consumer<String> warnings) {
        if (!Platform.isWindows()) {
            return;
        }
        try {
            int refused = NativeLibrary.getInstance("winmm")
                    .getFunction("timeBeginPeriod")
                    .invokeInt(new Object[] {1});
            NativeLibrary kernel = NativeLibrary.getInstance("kernel32");
            Pointer process = kernel.getFunction("GetCurrentProcess").invokePointer(new Object[0]);
            // The version comes first, then the kinds of throttling that are meant, and then those of them that stay
            // on.
            int[] state = {1, EXECUTION_SPEED | IGNORE_TIMER_RESOLUTION, 0};
            int set = kernel.getFunction("SetProcessInformation")
                    .invokeInt(new Object[] {process, POWER_THROTTLING, state, Integer.BYTES * state.length});
            if (refused != 0 || set == 0) {
                warnings.accept(
                        "Windows may slow this program's timers while its window is covered; `holostim doctor` times them");
            }
        } catch (LinkageError e) {
            warnings.accept("Cannot ask Windows for a timer of 1 ms: " + e.getMessage());
        }
    }
}
