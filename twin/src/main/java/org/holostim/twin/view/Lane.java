package org.holostim.twin.view;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import javafx.application.Platform;
import org.holostim.controller.problem.Problem;
import org.holostim.twin.session.Recording;
import org.jspecify.annotations.Nullable;

/** A thread for one kind of slow work, on which a new task gives up the one before it. */
final class Lane implements AutoCloseable {
    /** Slow work. It calls {@code progress} often, which throws once the task has been given up. */
    interface Work<T> {
        T run(DoubleConsumer progress);
    }

    private static final class Task {
        final String what;
        volatile boolean cancelled;
        volatile double share;

        Task(String what) {
            this.what = what;
        }
    }

    private final ExecutorService thread;
    private @Nullable Task current;

    Lane(String name) {
        thread = Executors.newSingleThreadExecutor(
                Thread.ofPlatform().daemon().name(name).factory());
    }

    /** Either outcome is handed over on JavaFX's thread, and neither if the task was given up. */
    <T> void start(String what, Work<T> work, Consumer<T> done, Consumer<String> failed) {
        cancel();
        var task = new Task(what);
        current = task;
        DoubleConsumer progress = share -> {
            if (task.cancelled) {
                throw new CancellationException();
            }
            task.share = share;
        };
        thread.execute(() -> {
            try {
                progress.accept(0);
                T result = work.run(progress);
                end(task, () -> done.accept(result), result);
            } catch (CancellationException e) {
                // Nobody waits for it.
            } catch (RuntimeException | OutOfMemoryError e) {
                end(
                        task,
                        () -> failed.accept(
                                e instanceof Problem ? String.valueOf(e.getMessage()) : "unexpected error: " + e),
                        null);
            }
        });
    }

    private void end(Task task, Runnable outcome, @Nullable Object result) {
        Platform.runLater(() -> {
            if (!task.cancelled) {
                current = null;
                outcome.run();
            } else if (result instanceof Recording unwanted) {
                unwanted.close();
            }
        });
    }

    /** For work that nobody waits for, ahead of any later task. */
    void prepare(Runnable work) {
        thread.execute(work);
    }

    void cancel() {
        if (current != null) {
            current.cancelled = true;
            current = null;
        }
    }

    boolean isBusy() {
        return current != null;
    }

    String what() {
        return current == null ? "" : current.what;
    }

    double share() {
        return current == null ? 0 : current.share;
    }

    @Override
    public void close() {
        cancel();
        thread.shutdown();
    }
}
