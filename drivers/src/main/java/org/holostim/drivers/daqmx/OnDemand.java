package org.holostim.drivers.daqmx;

import java.util.function.Consumer;
import java.util.function.Function;
import org.holostim.drivers.device.DeviceException;
import org.jspecify.annotations.Nullable;

/** A task with no clock. It is cleared after any error and made anew when next needed, so a board that returns works again. */
final class OnDemand implements AutoCloseable {
    private final Daqmx daq;
    private final String role;
    private final Consumer<Task> setUp;
    private @Nullable Task task;
    private boolean closed;

    OnDemand(Daqmx daq, String role, Consumer<Task> setUp) {
        this.daq = daq;
        this.role = role;
        this.setUp = setUp;
    }

    <T> T use(Function<Task, T> work) {
        Task used = task();
        try {
            return work.apply(used);
        } catch (DeviceException e) {
            discard(used);
            throw e;
        }
    }

    /** For a safe value, which is worth a second try on a new task. */
    void insist(Consumer<Task> write) {
        try {
            run(write);
        } catch (DeviceException first) {
            run(write);
        }
    }

    void run(Consumer<Task> work) {
        var _ = use(used -> {
            work.accept(used);
            return used;
        });
    }

    private synchronized Task task() {
        if (closed) {
            throw new DeviceException("the task for " + role + " was cleared");
        }
        if (task == null) {
            var made = new Task(daq, role);
            try {
                setUp.accept(made);
            } catch (DeviceException e) {
                made.close();
                throw e;
            }
            task = made;
        }
        return task;
    }

    /** The next use makes it anew. */
    void discard() {
        Task made;
        synchronized (this) {
            made = task;
        }
        if (made != null) {
            discard(made);
        }
    }

    private void discard(Task used) {
        synchronized (this) {
            task = used.equals(task) ? null : task;
        }
        used.close();
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (task != null) {
            task.close();
        }
    }
}
