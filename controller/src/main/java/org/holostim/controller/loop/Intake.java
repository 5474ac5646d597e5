package org.holostim.controller.loop;

import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Request;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes messages from the network thread without making it wait, so that a stop behind them is never held up. It reads
 * them on a thread of its own, in order, and bounds the memory that they take.
 */
final class Intake implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Intake.class);
    private static final int MAX_MESSAGES = 20_000;
    private static final long MAX_BYTES = 3L * Request.MAX_BYTES;

    /** A message that is turned away keeps only its id. Past this many, even the refusal is dropped. */
    private static final int MAX_WITH_REFUSALS = 40_000;

    /**
     * A message that has been read, and how many halts had arrived before it.
     *
     * @param stop present if the light has been held off for it since it arrived
     */
    record Arrival(
            Optional<byte[]> payload, Request request, boolean retained, long haltsBefore, Optional<Reason> stop) {}

    private final ExecutorService reader = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().daemon().name("command-reader").factory());
    private final Consumer<Arrival> next;
    private final AtomicInteger messages = new AtomicInteger();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();

    Intake(Consumer<Arrival> next) {
        this.next = next;
    }

    /** Returns whether the message will be read. */
    synchronized boolean offer(byte[] payload, boolean retained, long haltsBefore, Optional<Reason> stop) {
        if (reader.isShutdown()) {
            return false;
        }
        if (messages.get() >= MAX_WITH_REFUSALS) {
            if (dropped.getAndIncrement() % MAX_WITH_REFUSALS == 0) {
                LOG.warn("Commands are arriving faster than they can be refused; {} dropped so far", dropped.get());
            }
            return false;
        }
        boolean full = messages.incrementAndGet() > MAX_MESSAGES || bytes.get() + payload.length > MAX_BYTES;
        if (full || payload.length > Request.MAX_BYTES) {
            Reason reason = payload.length > Request.MAX_BYTES
                    ? Request.tooLarge(payload.length)
                    : new Reason(Code.BUSY, "commands are arriving faster than they can be read");
            var arrival = new Arrival(
                    Optional.empty(),
                    Request.unread(Request.peekId(payload), reason),
                    retained,
                    haltsBefore,
                    Optional.empty());
            reader.execute(() -> next.accept(arrival));
            return false;
        }
        bytes.addAndGet(payload.length);
        reader.execute(() ->
                next.accept(new Arrival(Optional.of(payload), Request.parse(payload), retained, haltsBefore, stop)));
        return true;
    }

    boolean hasBacklog() {
        return messages.get() > 0;
    }

    void handled(Arrival arrival) {
        messages.decrementAndGet();
        arrival.payload().ifPresent(payload -> bytes.addAndGet(-payload.length));
    }

    /** Returns once all that was offered has been passed on. Later offers are ignored. */
    @Override
    public void close() {
        synchronized (this) {
            reader.shutdown();
        }

        reader.close();
    }
}
