package org.holostim.drivers.daqmx;

import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.function.ToIntBiFunction;
import org.holostim.drivers.device.DeviceException;

/** A task's handle. Any thread may call or close it, none waits for another, and the last to leave clears it. */
final class Task implements AutoCloseable {
    private final Daqmx daq;
    private final String role;
    private final Pointer handle;
    private int callers;
    private boolean closed;

    /** The role is what errors call it. */
    Task(Daqmx daq, String role) {
        this(daq, role, (api, made) -> api.createTask("", made));
    }

    Task(Daqmx daq, String role, ToIntBiFunction<Api, PointerByReference> create) {
        this.daq = daq;
        this.role = role;
        var made = new PointerByReference();
        daq.check(role, create.applyAsInt(daq.api, made));
        handle = made.getValue();
    }

    void call(ToIntBiFunction<Api, Pointer> function) {
        synchronized (this) {
            if (closed) {
                throw new DeviceException("the task for " + role + " was cleared");
            }
            callers++;
        }
        try {
            daq.check(role, function.applyAsInt(daq.api, handle));
        } finally {
            boolean last;
            synchronized (this) {
                last = --callers == 0 && closed;
            }
            if (last) {
                daq.api.clearTask(handle);
            }
        }
    }

    /** For what a getter writes through a pointer. */
    interface Getter {
        int get(Api api, Pointer task, int[] into);
    }

    int get(Getter getter) {
        int[] value = {0};
        call((api, task) -> getter.get(api, task, value));
        return value[0];
    }

    void control(int action) {
        call((api, task) -> api.taskControl(task, action));
    }

    /** Stopping repeats an underflow that ended the task, which its owner has already judged. */
    void stop() {
        // That error hides any other, and stopping a task that has stopped is harmless, so it is done once more.
        for (int tries = 0; tries < 2; tries++) {
            try {
                call(Api::stopTask);
                return;
            } catch (DaqException e) {
                if (!e.isUnderflow()) {
                    throw e;
                }
            }
        }
    }

    /** Frees the channels even under a call that is stuck. Errors are dropped: stopping only repeats one that was reported. */
    @Override
    public void close() {
        boolean busy;
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
            busy = callers++ > 0;
        }
        if (busy) {
            daq.api.taskControl(handle, Api.ABORT);
        } else {
            daq.api.stopTask(handle);
        }
        synchronized (this) {
            busy = --callers > 0;
        }
        if (!busy) {
            daq.api.clearTask(handle);
        }
    }
}
