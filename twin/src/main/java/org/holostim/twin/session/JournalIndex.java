package org.holostim.twin.session;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Records;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.Nanos;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.replay.Episode;
import org.holostim.twin.replay.JournalReplay;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Lays a journal's sessions out on one timeline. A pause between two is cut to the window of the dose. */
final class JournalIndex {
    private static final long NOWHERE = -1;

    /** Where a stimulus's records lie. */
    private static final class Stored implements Stimulus.Details {
        private final Session session;
        private final long plan;
        private final long solved;
        private long outcome = NOWHERE;
        private long settlingNanos = Long.MAX_VALUE;
        private String tracesFile = "";

        Stored(Session session, long plan, long solved) {
            this.session = session;
            this.plan = plan;
            this.solved = solved;
        }

        @Override
        public Episode episode() {
            ObjectNode record = (ObjectNode) JournalReader.record(session.source(), plan);
            if (solved != NOWHERE) {
                JournalReader.record(session.source(), solved).forEachEntry(record::putIfAbsent);
            }
            return new Episode(
                    session.belief(),
                    session.world(),
                    record,
                    outcome == NOWHERE
                            ? Optional.empty()
                            : Optional.of(JournalReader.record(session.source(), outcome)),
                    settlingNanos);
        }

        @Override
        public Optional<Evidence.Traces> traces() {
            return TracesFile.read(
                    JournalReader.file(session.source(), plan),
                    tracesFile,
                    () -> JournalReader.record(session.source(), plan));
        }
    }

    /** Its {@code offsetNanos} turn the session's clock into the timeline's. */
    private record Session(Path source, String id, RigFile belief, RigFile world, long offsetNanos, Instant zero) {}

    /** A plan whose outcome is still to come. */
    private record Open(JournalPart.Plan plan, Stored stored) {}

    private final Path source;
    private final Optional<RigFile> world;
    private final Recording recording;
    private final Map<String, Long> solves = new HashMap<>();
    private @Nullable Session session;
    private final Deque<Open> open = new ArrayDeque<>();
    private @Nullable Stored latest;
    private long shownNanos;
    private long nextSeq;

    private JournalIndex(Path source, Optional<RigFile> world, String name) {
        this.source = source;
        this.world = world;
        recording = new Recording(name, Optional.of(source));
    }

    /** Reads the files side by side. {@code progress} is called from several threads, and may throw to give up. */
    static Recording read(Path source, Optional<RigFile> world, String name, DoubleConsumer progress) {
        double allBytes = (double) Math.max(1, JournalReader.bytes(source));
        var bytes = new AtomicLong();
        var index = new JournalIndex(source, world, name);
        JournalReader.parts(source).parallelStream()
                .map(file -> new JournalPart(file, count -> progress.accept(bytes.addAndGet(count) / allBytes)))
                .toList()
                .forEach(index::take);
        if (index.session == null) {
            throw new Problem(source + " holds no session");
        }
        index.endSession();
        return index.recording;
    }

    private void take(JournalPart part) {
        for (JournalPart.Fact fact : part.facts) {
            switch (fact) {
                case JournalPart.Header header -> header(header, part.file);
                case JournalPart.Marked(Mark mark) ->
                    recording.add(new Mark(onTimeline(mark.nanos()), mark.kind(), mark.text()));
                case JournalPart.Solved solved -> solves.put(solved.frameCrc(), solved.position());
                case JournalPart.Shown shown -> shownNanos = shown.nanos();
                case JournalPart.Plan plan -> {
                    latest = new Stored(
                            requireNonNull(session), plan.position(), solves.getOrDefault(plan.frameCrc(), NOWHERE));
                    open.add(new Open(plan, latest));
                }
                case JournalPart.Ended ended -> ended(ended);
                case JournalPart.TracesSaved saved -> {
                    if (latest != null && latest.tracesFile.isEmpty()) {
                        latest.tracesFile = saved.file();
                    }
                }
            }
        }
        recording.notes().addAll(part.notes);
        if (!part.facts.isEmpty()) {
            recording.extendTo(onTimeline(part.lastNanos));
            nextSeq = part.lastSeq + 1;
        }
    }

    private long onTimeline(long nanos) {
        return nanos + requireNonNull(session).offsetNanos();
    }

    private void header(JournalPart.Header header, Path file) {
        JsonNode record = header.record();
        String id = record.path("session").asString();
        if (session != null && session.id().equals(id)) {
            if (header.seq() != nextSeq) {
                throw new Problem(file + " begins with record " + header.seq() + ", and record " + nextSeq
                        + " should be there; a file before it is missing or cut short");
            }
            return;
        }
        endSession();
        RigFile belief = JournalReplay.rig(record, source);
        Instant zero = Records.time(record, "time").minusNanos(header.nanos());
        long startNanos = 0;
        if (session == null) {
            recording.begin(belief.rig().limits(), Records.dose(record));
        } else {
            Instant lastEnd = session.zero().plusNanos(recording.endNanos() - session.offsetNanos());
            double pauseS =
                    Duration.between(lastEnd, zero.plusNanos(header.nanos())).toMillis() / 1e3;
            startNanos = recording.endNanos()
                    + Nanos.ofMillis(
                            1000 * Math.clamp(pauseS, 0, recording.limits().averageWindowS()));
            recording.add(new Mark(
                    startNanos,
                    Mark.Kind.COMMAND,
                    "The controller started again, at " + record.path("time").asString()));
        }
        if (record.path("part").asInt() != 1) {
            recording
                    .notes()
                    .add(file.getFileName() + " joins its session at part "
                            + record.path("part").asInt() + ", and the files before it are missing");
        }
        session =
                new Session(source, id, belief, JournalReplay.world(belief, world), startNanos - header.nanos(), zero);
    }

    private void ended(JournalPart.Ended ended) {
        Open oldest = open.poll();
        if (oldest != null && ended.onsetNanos().isPresent()) {
            oldest.stored().outcome = ended.position();
            oldest.stored().settlingNanos =
                    ended.onsetNanos().getAsLong() - ended.frameNanos().orElse(shownNanos);
            recording.add(
                    onTimeline(ended.onsetNanos().getAsLong()),
                    oldest.plan().planned(),
                    ended.ending(),
                    oldest.stored());
        }
    }

    private void endSession() {
        for (Open unfinished : open) {
            Stimulus.Planned planned = unfinished.plan().planned();
            recording.add(
                    onTimeline(unfinished.plan().nanos()),
                    planned,
                    Stimulus.Ending.unknown(planned),
                    unfinished.stored());
        }
        open.clear();
        solves.clear();
    }
}
