package org.holostim.controller.cli;

/** Shutdown hooks that last only as long as a command. */
final class Hooks {
    private Hooks() {}

    static void remove(Thread hook) {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException e) {
            // The JVM is already ending, and the hook is running.
        }
    }
}
