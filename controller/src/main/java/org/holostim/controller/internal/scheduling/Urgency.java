package org.holostim.controller.internal.scheduling;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks Linux to run the calling thread as soon as it wakes. Java's own priorities do nothing there, and on a full machine a thread
 * would wait out another's time slice, which is as long as all the slack of a fast sequence.
 */
public final class Urgency {
    private static final Logger LOG = LoggerFactory.getLogger(Urgency.class);

    /** These are the numbers of the call sched_setattr. That of sched_getattr is the next. */
    private static final Map<String, Long> CALLS = Map.of("amd64", 314L, "aarch64", 274L);

    private static final int ATTRIBUTE_BYTES = 48;
    private static final long FLAGS_AT = 8;
    private static final long NICE_AT = 16;
    private static final long SLICE_AT = 24;
    private static final long NOT_FOR_NEW_THREADS = 1;
    private static final int NICE = -15;

    /** From Linux 6.12 on, any thread may ask for a short slice, and is then run ahead of those with longer ones. */
    private static final long SLICE_NANOS = 500_000;

    private Urgency() {}

    /** Threads that this one starts from now on inherit the short slice, and the JVM's compilers keep their long one. */
    public static void shortenSlice() {
        request(false);
    }

    /** This also lowers the niceness of the one thread, which needs a privilege. */
    public static void raise() {
        request(true);
    }

    /** Whatever is refused is done without. */
    @SuppressWarnings("restricted") // The launchers allow native access.
    private static void request(boolean first) {
        Long set = System.getProperty("os.name").equals("Linux") ? CALLS.get(System.getProperty("os.arch")) : null;
        if (set == null) {
            return;
        }
        try (Arena arena = Arena.ofConfined()) {
            Linker linker = Linker.nativeLinker();
            MethodHandle syscall = linker.downcallHandle(
                    linker.defaultLookup().findOrThrow("syscall"),
                    FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_LONG),
                    Linker.Option.firstVariadicArg(1));
            MemorySegment attributes = arena.allocate(ATTRIBUTE_BYTES, Long.BYTES);
            if ((long) syscall.invoke(set + 1, 0L, attributes, (long) ATTRIBUTE_BYTES, 0L) != 0) {
                return;
            }
            attributes.set(JAVA_LONG, SLICE_AT, SLICE_NANOS);
            if ((long) syscall.invoke(set, 0L, attributes, 0L, 0L) != 0 || !first) {
                return;
            }
            attributes.set(JAVA_LONG, FLAGS_AT, NOT_FOR_NEW_THREADS);
            attributes.set(JAVA_INT, NICE_AT, Math.min(NICE, attributes.get(JAVA_INT, NICE_AT)));
            if ((long) syscall.invoke(set, 0L, attributes, 0L, 0L) != 0) {
                LOG.debug("This process may not lower its niceness");
            }
        } catch (Throwable e) {
            LOG.debug("Cannot ask for a short time slice: {}", e.toString());
        }
    }
}
