package org.holostim.drivers.monitor;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Map;
import java.util.function.Consumer;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.rig.SlmSpec;
import org.lwjgl.glfw.GLFW;
import org.lwjgl.glfw.GLFWGammaRamp;
import org.lwjgl.opengl.GL;
import org.lwjgl.opengl.GL11;
import org.lwjgl.opengl.GL14;

/** A borderless window over one whole screen, in which each byte of a frame is one pixel's grey. It closes with its desktop. */
final class Window {
    private final Desktop desktop;
    private final Screen screen;
    private final long monitor;
    private final long handle;
    private boolean damaged;

    Window(Desktop desktop, String wanted, SlmSpec slm, Consumer<String> warnings) {
        this.desktop = desktop;
        Map<Long, Screen> screens = desktop.screens();
        screen = Screen.choose(screens.values(), wanted, slm);
        monitor = screens.entrySet().stream()
                .filter(entry -> entry.getValue().equals(screen))
                .findFirst()
                .orElseThrow()
                .getKey();
        if (screen.refreshHz() > 0 && slm.refreshHz() > screen.refreshHz() + 1) {
            throw new DeviceException("slm.refresh_hz is above the " + screen.refreshHz() + " Hz of screen "
                    + screen.number() + ", so light would come before its frame");
        }
        GLFW.glfwDefaultWindowHints();
        for (int off : new int[] {
            GLFW.GLFW_DECORATED,
            GLFW.GLFW_RESIZABLE,
            GLFW.GLFW_AUTO_ICONIFY,
            GLFW.GLFW_CENTER_CURSOR,
            GLFW.GLFW_SCALE_FRAMEBUFFER,
            GLFW.GLFW_SRGB_CAPABLE,
            GLFW.GLFW_SAMPLES,
            GLFW.GLFW_DEPTH_BITS,
            GLFW.GLFW_STENCIL_BITS
        }) {
            GLFW.glfwWindowHint(off, 0);
        }
        GLFW.glfwWindowHint(GLFW.GLFW_REFRESH_RATE, screen.refreshHz() > 0 ? screen.refreshHz() : GLFW.GLFW_DONT_CARE);
        // Full screen in the mode that it already has, which also keeps the screen saver off.
        handle = GLFW.glfwCreateWindow(screen.widthPx(), screen.heightPx(), "holostim SLM", monitor, 0);
        if (handle == 0) {
            throw Desktop.failure("cannot open an OpenGL window on screen " + screen.describe());
        }
        GLFW.glfwSetInputMode(handle, GLFW.GLFW_CURSOR, GLFW.GLFW_CURSOR_HIDDEN);
        GLFW.glfwSetWindowRefreshCallback(handle, _ -> damaged = true);
        GLFW.glfwMakeContextCurrent(handle);
        GL.createCapabilities();
        GLFW.glfwSwapInterval(1);
        GL11.glDisable(GL11.GL_DITHER);
        GL11.glPixelStorei(GL11.GL_UNPACK_ALIGNMENT, 1);
        GL11.glPixelStorei(GL11.GL_PACK_ALIGNMENT, 1);
        // OpenGL counts rows from the bottom.
        GL14.glWindowPos2i(0, screen.heightPx());
        GL11.glPixelZoom(1, -1);
        straightenGamma(warnings);
        requireExact();
    }

    /** GLFW puts the desktop's own ramp back when it ends. */
    private void straightenGamma(Consumer<String> warnings) {
        GLFWGammaRamp ramp = GLFW.glfwGetGammaRamp(monitor);
        if (ramp == null || ramp.size() < 2) {
            warnings.accept("The gamma of screen " + screen.number()
                    + " cannot be set; turn off any colour profile and night light for it");
        } else {
            GLFW.glfwSetGamma(monitor, 1);
        }
    }

    /** Draws every grey level off screen, and reads all three colours back. */
    private void requireExact() {
        int widthPx = screen.widthPx();
        int bytes = widthPx * screen.heightPx();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment drawn = arena.allocate(bytes);
            MemorySegment seen = arena.allocate(3L * bytes);
            for (int i = 0; i < bytes; i++) {
                drawn.set(ValueLayout.JAVA_BYTE, i, (byte) (i % widthPx + 7 * (i / widthPx)));
            }
            draw(drawn);
            GL11.nglReadPixels(0, 0, widthPx, screen.heightPx(), GL11.GL_RGB, GL11.GL_UNSIGNED_BYTE, seen.address());
            for (int i = 0; i < 3 * bytes; i++) {
                int row = screen.heightPx() - 1 - i / 3 / widthPx;
                if (seen.get(ValueLayout.JAVA_BYTE, i)
                        != drawn.get(ValueLayout.JAVA_BYTE, (long) row * widthPx + i / 3 % widthPx)) {
                    throw new DeviceException("screen " + screen.number()
                            + " changes the pixels that it is given; set it to 8 bits a colour,"
                            + " with no scaling or anti-aliasing");
                }
            }
        }
    }

    void draw(MemorySegment pixels) {
        damaged = false;
        GL11.nglDrawPixels(
                screen.widthPx(), screen.heightPx(), GL11.GL_LUMINANCE, GL11.GL_UNSIGNED_BYTE, pixels.address());
        GL11.glFinish();
        int error = GL11.glGetError();
        if (error != GL11.GL_NO_ERROR) {
            throw new DeviceException("OpenGL error " + error + " in drawing a frame");
        }
    }

    /** Returns after the vertical blank at which the screen takes what was drawn. */
    void flip() {
        GLFW.glfwSwapBuffers(handle);
        GL11.glFinish();
    }

    /** Handles the desktop's events, and returns whether the picture must be drawn again. Throws if the screen has changed. */
    boolean poll() {
        GLFW.glfwPollEvents();
        Screen now = desktop.screens().get(monitor);
        if (now == null || GLFW.glfwGetWindowMonitor(handle) != monitor) {
            throw new DeviceException("the SLM's screen was disconnected");
        }
        int[] widthPx = {0};
        int[] heightPx = {0};
        GLFW.glfwGetFramebufferSize(handle, widthPx, heightPx);
        if (now.widthPx() != screen.widthPx()
                || now.heightPx() != screen.heightPx()
                || now.refreshHz() != screen.refreshHz()) {
            throw new DeviceException("the SLM's screen changed to " + now.describe());
        }
        if (widthPx[0] != screen.widthPx()
                || heightPx[0] != screen.heightPx()
                || GLFW.glfwGetWindowAttrib(handle, GLFW.GLFW_ICONIFIED) != 0) {
            throw new DeviceException("the SLM's window was resized or minimised");
        }
        return damaged;
    }
}
