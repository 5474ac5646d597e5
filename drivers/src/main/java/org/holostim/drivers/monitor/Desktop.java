package org.holostim.drivers.monitor;

import com.sun.jna.Callback;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.holostim.drivers.device.DeviceException;
import org.jspecify.annotations.Nullable;
import org.lwjgl.PointerBuffer;
import org.lwjgl.glfw.GLFW;
import org.lwjgl.glfw.GLFWVidMode;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;

/** GLFW's connection to the desktop. There is one at a time, and only the thread that made it may use it. */
final class Desktop implements AutoCloseable {
    /** Xlib's handler for a broken connection. */
    interface LossHandler extends Callback {
        int invoke(Pointer display);
    }

    /** Kept from the collector for as long as Xlib may call it. */
    private static final AtomicReference<@Nullable LossHandler> HANDLER = new AtomicReference<>();

    /** Tells {@code lost} if the X server goes away, after which the thread that noticed never returns. */
    Desktop(Consumer<String> lost) {
        try {
            if (Platform.isLinux()) {
                // Wayland lets the compositor scale and tint a window behind its back.
                GLFW.glfwInitHint(GLFW.GLFW_PLATFORM, GLFW.GLFW_PLATFORM_X11);
            }
            if (!GLFW.glfwInit()) {
                throw failure("cannot reach a desktop, which on Linux must be X11 with DISPLAY set");
            }
            if (Platform.isLinux()) {
                surviveLoss(lost);
            }
        } catch (LinkageError e) {
            throw new DeviceException("cannot load GLFW, which is included for Windows and Linux on x86-64: " + e);
        }
    }

    /** Xlib ends the process when its handler returns, which would leave the modulator at whatever it was playing. */
    private static void surviveLoss(Consumer<String> lost) {
        LossHandler handler = _ -> {
            lost.accept("the X server has gone");
            skipDestructors();
            while (true) {
                LockSupport.park();
            }
        };
        HANDLER.set(handler);
        NativeLibrary.getInstance("libX11.so.6")
                .getFunction("XSetIOErrorHandler")
                .invokePointer(new Object[] {handler});
    }

    /** At exit, OpenGL's library would wait for the display that this thread never gives back. */
    private static void skipDestructors() {
        NativeLibrary c = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
        c.getFunction("on_exit").invokeInt(new @Nullable Object[] {c.getFunction("_exit"), null});
    }

    static DeviceException failure(String what) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer text = stack.callocPointer(1);
            GLFW.glfwGetError(text);
            return new DeviceException(text.get(0) == 0 ? what : what + ": " + MemoryUtil.memUTF8(text.get(0)));
        }
    }

    /** By their handles. */
    Map<Long, Screen> screens() {
        Map<Long, Screen> screens = new LinkedHashMap<>();
        PointerBuffer handles = GLFW.glfwGetMonitors();
        for (int i = 0; handles != null && i < handles.limit(); i++) {
            long handle = handles.get(i);
            GLFWVidMode mode = GLFW.glfwGetVideoMode(handle);
            if (mode != null) {
                screens.put(
                        handle,
                        new Screen(
                                i + 1,
                                String.valueOf(GLFW.glfwGetMonitorName(handle)),
                                mode.width(),
                                mode.height(),
                                mode.refreshRate()));
            }
        }
        return screens;
    }

    @Override
    public void close() {
        GLFW.glfwTerminate();
    }
}
