package org.holostim.controller.internal.scheduling;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.util.Objects.requireNonNull;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a helping thread off the core of the thread that it helps. Linux tends to wake a thread on its waker's core, above all
 * in a virtual machine, and moves it only after some milliseconds, which is as long as a whole solve. Elsewhere this does nothing.
 */
public final class Placement {
    /** The system's mask has room for 1024 cores. */
    private static final int MASK_WORDS = 16;

    private record Calls(MethodHandle threadId, MethodHandle core, MethodHandle get, MethodHandle set) {}

    private static final @Nullable Calls CALLS = link();

    private final int threadId;
    private final long[] allowed;
    private int avoided = -1;

    private Placement(int threadId, long[] allowed) {
        this.threadId = threadId;
        this.allowed = allowed;
    }

    /** A program that has not allowed native access would get a warning for it, so it goes without. */
    @SuppressWarnings("restricted")
    private static @Nullable Calls link() {
        Linker linker = Linker.nativeLinker();
        if (!Placement.class.getModule().isNativeAccessEnabled()
                || Stream.of("gettid", "sched_getcpu", "sched_getaffinity", "sched_setaffinity")
                        .anyMatch(name -> linker.defaultLookup().find(name).isEmpty())) {
            return null;
        }
        BiFunction<String, FunctionDescriptor, MethodHandle> call = (name, descriptor) ->
                linker.downcallHandle(linker.defaultLookup().findOrThrow(name), descriptor);
        FunctionDescriptor masking = FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS);
        return new Calls(
                call.apply("gettid", FunctionDescriptor.of(JAVA_INT)),
                call.apply("sched_getcpu", FunctionDescriptor.of(JAVA_INT)),
                call.apply("sched_getaffinity", masking),
                call.apply("sched_setaffinity", masking));
    }

    /** The result is empty where threads cannot be placed. The cores that the thread may use now stay its only ones. */
    public static Optional<Placement> ofThisThread() {
        if (CALLS == null) {
            return Optional.empty();
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mask = arena.allocate(JAVA_LONG, MASK_WORDS);
            return (int) CALLS.get().invokeExact(0, mask.byteSize(), mask) != 0
                    ? Optional.empty()
                    : Optional.of(new Placement((int) CALLS.threadId().invokeExact(), mask.toArray(JAVA_LONG)));
        } catch (Throwable e) {
            throw new IllegalStateException("cannot ask for this thread's cores", e);
        }
    }

    /** Lets the thread use all of its cores but the caller's. The system refuses that, and changes nothing, if none would be left. */
    public void avoidCallersCore() {
        try {
            int core = (int) requireNonNull(CALLS).core().invokeExact();
            if (core != avoided && core >= 0 && core < MASK_WORDS * Long.SIZE) {
                avoided = core;
                long[] others = allowed.clone();
                others[core / Long.SIZE] &= ~(1L << core);
                try (Arena arena = Arena.ofConfined()) {
                    MemorySegment mask = arena.allocateFrom(JAVA_LONG, others);
                    var _ = (int) CALLS.set().invokeExact(threadId, mask.byteSize(), mask);
                }
            }
        } catch (Throwable e) {
            throw new IllegalStateException("cannot move a thread to another core", e);
        }
    }
}
