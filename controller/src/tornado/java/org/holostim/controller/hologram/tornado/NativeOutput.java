package org.holostim.controller.hologram.tornado;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.ValueLayout;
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
        if (!NativeCall.exists("dup2")) {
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

    private static int call(String name, Integer... descriptors) {

        ValueLayout[] parameters =
                Collections.nCopies(descriptors.length, ValueLayout.JAVA_INT).toArray(ValueLayout[]::new);
        return (int) requireNonNull(
                NativeCall.make(name, FunctionDescriptor.of(ValueLayout.JAVA_INT, parameters), List.of(descriptors)));
    }
}
