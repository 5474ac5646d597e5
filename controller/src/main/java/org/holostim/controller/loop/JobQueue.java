package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Refusal;

/** The commands that wait for their turn. Each is drafted as it arrives, so that a hopeless one is refused without waiting. */
final class JobQueue {
    private static final int MAX_JOBS = 32;
    private static final int MAX_TARGETS = 200_000;

    /** One command, with the job that is being made of it. */
    record Entry(Ticket ticket, int targets, long arrivedNanos, Planning<Job> draft) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Planners planners;

    JobQueue(Planners planners) {
        this.planners = planners;
    }

    /**
     * Throws a {@link Refusal} if there is no room.
     *
     * @param idle whether no job runs, so that the first here is only waiting for its draft and takes no room
     */
    void add(Ticket ticket, int targets, long nowNanos, boolean idle, Supplier<Job> draft) {
        List<Entry> behind = entries.stream().skip(idle ? 1 : 0).toList();
        if (behind.size() >= MAX_JOBS
                || behind.stream().mapToInt(Entry::targets).sum() + targets > MAX_TARGETS) {
            throw new Refusal(
                    Code.BUSY, "the queue is full: it holds " + MAX_JOBS + " commands or " + MAX_TARGETS + " targets");
        }
        entries.add(new Entry(ticket, targets, nowNanos, planners.begin(ticket, Planning.Lane.WAITING, draft)));
    }

    Optional<Entry> owning(Planning<?> draft) {
        return entries.stream().filter(entry -> entry.draft().equals(draft)).findFirst();
    }

    void remove(Entry entry) {
        entries.remove(entry);
    }

    /** When the newest command came of those that may yet be refused for their drafts. */
    OptionalLong undraftedNanos() {
        return entries.stream()
                .filter(entry -> !entry.draft().hasEnded())
                .mapToLong(Entry::arrivedNanos)
                .max();
    }

    /** Takes the oldest out, once it has been drafted. */
    Optional<Job> next() {
        return entries.isEmpty() || !entries.element().draft().hasEnded()
                ? Optional.empty()
                : Optional.of(entries.remove().draft().result());
    }

    /** Takes the oldest out, drafted or not. */
    Optional<Ticket> drop() {
        Entry dropped = entries.poll();
        if (dropped != null) {
            dropped.draft().cancel();
        }
        return Optional.ofNullable(dropped).map(Entry::ticket);
    }

    /** Takes out every {@code stimulate}, drafted or not. */
    List<Ticket> dropStimuli() {
        List<Entry> stale = entries.stream()
                .filter(entry -> entry.ticket().request().command() instanceof Command.Stimulate)
                .toList();
        stale.forEach(entry -> entry.draft().cancel());
        entries.removeIf(entry -> entry.draft().isCancelled());
        return stale.stream().map(Entry::ticket).toList();
    }

    int size() {
        return entries.size();
    }
}
