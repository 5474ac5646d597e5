package org.holostim.controller.hologram.tornado;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;

/** TornadoVM's native library prints its errors on standard output, where they would spoil a command's result. */
final class NativeOutput {
    private static final int OUT = 1;
    private static final int ERR = 2;

    private NativeOutput() {}

    /** Sends the process's standard output to its standard error meanwhile, where the system has the POSIX calls. */
    static <T> T divertedDuring(Supplier<T> work) {
        if (Linker.nativeLinker().defaultLookup().find("dup2").isEmpty()) {
            return work.get();
        }
        int saved = call("dup", OUT);
        call("dup2", ERR, OUT);
        try {
            return work.get();
        } finally {
            call("dup2", saved, OUT);
            call("close", saved);
        }
    }

    @SuppressWarnings("restricted")
    private static int call(String name, Integer... descriptors) {
        Linker linker = Linker.nativeLinker();
        ValueLayout[] parameters =
                Collections.nCopies(descriptors.length, ValueLayout.JAVA_INT).toArray(ValueLayout[]::new);
        MethodHandle function = linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name), FunctionDescriptor.of(ValueLayout.JAVA_INT, parameters));
        try {
            return (int) function.invokeWithArguments(List.of(descriptors));
        } catch (Throwable e) {
            throw new IllegalStateException("cannot call " + name, e);
        }
    }
}
