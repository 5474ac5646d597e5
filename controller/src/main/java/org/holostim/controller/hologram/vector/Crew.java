package org.holostim.controller.hologram.vector;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.holostim.controller.internal.scheduling.Placement;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on the calling thread and its helpers. A compressed iteration lasts some tens of microseconds,
 * less than waking a pooled thread takes, so helpers spin for a moment between jobs before they sleep.
 */
@SuppressWarnings("ThreadPriorityCheck")
final class Crew implements AutoCloseable {
    private static final long SPIN_NANOS = 200_000;

    /** One task. {@code member} numbers the thread that runs it, from 0. */
    interface Work {
        void run(int task, int member);
    }

    private static final class Job {
        final Work work;
        final AtomicIntegerArray claimed;
        final AtomicInteger unfinished;
        volatile @Nullable Throwable failure;

        Job(int tasks, Work work) {
            this.work = work;
            claimed = new AtomicIntegerArray(tasks);
            unfinished = new AtomicInteger(tasks);
        }
    }

    private final int size;
    private final List<Thread> helpers = new ArrayList<>();
    private final List<Placement> placements = new CopyOnWriteArrayList<>();
    private volatile Job job = new Job(0, (_, _) -> {});
    private volatile boolean closed;

    Crew(int size) {
        this.size = size;
        for (int helper = 1; helper < size; helper++) {
            int member = helper;
            helpers.add(Thread.ofPlatform().daemon().name("hologram-" + member).start(() -> help(member)));
        }
    }

    int size() {
        return size;
    }

    /** Returns when all tasks have run. The caller takes any that a helper is late for. */
    void run(int tasks, Work work) {
        var mine = new Job(tasks, work);
        job = mine;
        placements.forEach(Placement::avoidCallersCore);
        helpers.forEach(LockSupport::unpark);
        share(mine, 0);
        for (int spins = 0; mine.unfinished.get() > 0; spins++) {
            pause(spins);
        }
        Throwable failure = mine.failure;
        if (failure != null) {
            throw new IllegalStateException("a hologram task failed: " + failure, failure);
        }
    }

    private void help(int member) {
        Placement.ofThisThread().ifPresent(placements::add);
        Job done = null;
        long idleSince = 0;
        for (int spins = 0; !closed; spins++) {
            Job current = job;
            if (!current.equals(done)) {
                share(current, member);
                done = current;
                idleSince = System.nanoTime();
            } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
                pause(spins);
            } else {
                LockSupport.park();
            }
        }
    }

    /** Yields now and then, since the thread that is waited for may need this very core. */
    private static void pause(int spins) {
        if (spins % 256 == 255) {
            Thread.yield();
        } else {
            Thread.onSpinWait();
        }
    }

    /** A member takes the same tasks first in every job, so their tables stay in its core's cache. */
    private void share(Job job, int member) {
        int tasks = job.claimed.length();
        int own = Math.ceilDiv(tasks - member, size);
        long yieldedAt = System.nanoTime();
        for (int i = 0; i < own + tasks; i++) {
            int task = i < own ? member + i * size : own + tasks - 1 - i;
            // With every core busy, a thread that carries a stop would otherwise wait out a whole time slice.
            if (attempt(job, task, member) && System.nanoTime() - yieldedAt > SPIN_NANOS) {
                Thread.yield();
                yieldedAt = System.nanoTime();
            }
        }
    }

    private static boolean attempt(Job job, int task, int member) {
        if (job.claimed.get(task) == 0 && job.claimed.compareAndSet(task, 0, 1)) {
            try {
                job.work.run(task, member);
            } catch (RuntimeException | Error e) {
                job.failure = e;
            } finally {
                job.unfinished.decrementAndGet();
            }
            return true;
        }
        return false;
    }

    @Override
    public void close() {
        closed = true;
        helpers.forEach(LockSupport::unpark);
    }
}
