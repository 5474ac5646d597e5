package org.holostim.controller.mqtt;

import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.RigClock;
import org.jspecify.annotations.Nullable;

/**
 * What the controller hears, on two connections. The main one has commands and stops in the order in which they were
 * sent. The express one has only stops, so that one is not held up behind megabytes of commands.
 */
final class Inbox {
    /** A stop's main copy that is later than this is taken for lost, and only a new connection then has no backlog. */
    static final long LONGEST_BACKLOG_NANOS = 10_000_000_000L;

    /** Takes commands in order. */
    interface Commands {
        /** A command is {@code overtaken} if it was sent before a stop that has already been obeyed. */
        void offer(byte[] payload, boolean retained, boolean overtaken);
    }

    private final Topics topics;
    private final RigClock clock;
    private final Commands commands;
    private final Consumer<Reason> halts;
    private @Nullable String loss;

    /** Express stops less main ones: above 0 while a stop has been obeyed but its main copy is still to come. */
    private long stopsAhead;

    private long aheadSinceNanos;

    /** Neither consumer may block. */
    Inbox(Topics topics, RigClock clock, Commands commands, Consumer<Reason> halts) {
        this.clock = clock;
        this.topics = topics;
        this.commands = commands;
        this.halts = halts;
    }

    static Reason takeover() {
        return new Reason(Code.TAKEOVER, "another controller connected to the broker as this rig");
    }

    Connection.Listener main() {
        return new Ear(false);
    }

    Connection.Listener express() {
        return new Ear(true);
    }

    synchronized Optional<String> loss() {
        return Optional.ofNullable(loss);
    }

    synchronized void lost(String why, boolean takenOver) {
        if (loss == null) {
            loss = why;
            halts.accept(
                    takenOver ? takeover() : new Reason(Code.LINK_LOST, "the link to the broker was lost: " + why));
        }
    }

    /** The first copy stops the rig. */
    private synchronized void stop(boolean express) {
        aheadSinceNanos = stopsAhead > 0 && express ? aheadSinceNanos : clock.nowNanos();
        stopsAhead += express ? 1 : -1;
        if (express ? stopsAhead > 0 : stopsAhead < 0) {
            halts.accept(new Reason(Code.STOPPED, "a message came on the stop topic"));
        }
    }

    /** An empty retained message is only how a client clears a retained command. */
    private synchronized void command(byte[] payload, boolean retained) {
        if (loss == null && !(retained && payload.length == 0)) {
            commands.offer(payload, retained, stopsAhead > 0);
            if (stopsAhead > 0 && clock.nowNanos() - aheadSinceNanos > LONGEST_BACKLOG_NANOS) {
                lost("a stop has not come through on the main connection", false);
            }
        }
    }

    private final class Ear implements Connection.Listener {
        private final boolean express;

        Ear(boolean express) {
            this.express = express;
        }

        @Override
        public void message(String topic, byte[] payload, boolean retained) {
            if (topic.equals(topics.stop())) {
                stop(express);
            } else if (topic.equals(topics.command())) {
                command(payload, retained);
            }
        }

        @Override
        public void lost(String why, boolean takenOver) {
            Inbox.this.lost(why, takenOver);
        }
    }
}
