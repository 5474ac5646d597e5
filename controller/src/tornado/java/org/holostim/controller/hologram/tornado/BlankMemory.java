package org.holostim.controller.hologram.tornado;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import org.holostim.controller.hologram.BackendFailure;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * TornadoVM wants a copy on the host of every array, although the largest are used only on the device. Memory
 * from the C library's {@code calloc} costs nothing until it is written, and does not count against the JVM's limit.
 */
final class BlankMemory implements AutoCloseable {
    private final Arena arena = Arena.ofShared();

    @SuppressWarnings("restricted")
    FloatArray floats(long count) {
        long bytes = TornadoNativeArray.ARRAY_HEADER + Float.BYTES * count;
        var start = (MemorySegment) NativeCall.make(
                "calloc",
                FunctionDescriptor.of(ValueLayout.ADDRESS, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG),
                List.of(bytes, 1L));
        if (start == null || start.address() == 0) {
            throw new BackendFailure("the computer lacks " + (bytes >> 20) + " MB of memory");
        }
        return FloatArray.fromSegmentShallow(start.reinterpret(
                bytes,
                arena,
                block -> NativeCall.make("free", FunctionDescriptor.ofVoid(ValueLayout.ADDRESS), List.of(block))));
    }

    @Override
    public void close() {
        arena.close();
    }
}
