package org.holostim.twin.session;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Line;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** What the timeline needs of one journal file. Long lists are passed over unread, so that gigabytes take seconds. */
final class JournalPart {
    private static final Pattern TYPE = Pattern.compile("\\\\\"type\\\\\"\\s*:\\s*\\\\\"(\\w{1,20})");

    /** One record, cut down. */
    sealed interface Fact {}

    record Header(JsonNode record, long nanos, long seq) implements Fact {}

    record Marked(Mark mark) implements Fact {}

    record Solved(String frameCrc, long position) implements Fact {}

    record Shown(long nanos) implements Fact {}

    record Plan(Stimulus.Planned planned, String frameCrc, long nanos, long position) implements Fact {}

    /** With no onset, no light came. */
    record Ended(Stimulus.Ending ending, OptionalLong onsetNanos, OptionalLong frameNanos, long position)
            implements Fact {}

    record TracesSaved(String file) implements Fact {}

    final Path file;
    final List<Fact> facts = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    long lastNanos;
    long lastSeq;

    JournalPart(Path file, IntConsumer bytesRead) {
        this.file = file;
        JournalReader.read(
                file,
                line -> {
                    try {
                        take(line);
                    } catch (JacksonException | IllegalArgumentException | IndexOutOfBoundsException e) {
                        throw new Problem(
                                file + ", record " + line.seq() + " is not as a controller writes it: "
                                        + e.getMessage(),
                                e);
                    }
                    lastNanos = line.nanos();
                    lastSeq = line.seq();
                    bytesRead.accept(line.bytes());
                },
                notes::add);
    }

    private void take(Line line) {
        switch (line.kind()) {
            case HEADER -> facts.add(new Header(line.json(), line.nanos(), line.seq()));
            case COMMAND -> command(line);
            case SOLVED -> {
                JsonNode head = line.before("drive");
                if (head.has("solve_ms")) {
                    facts.add(new Solved(head.path("frame_crc").asString(), line.position()));
                }
            }
            case SHOWN -> facts.add(new Shown(line.nanos()));
            case PLAN -> {
                JsonNode head = line.before("targets");
                facts.add(new Plan(
                        Stimulus.Planned.of(head), head.path("frame_crc").asString(""), line.nanos(), line.position()));
            }
            case STIMULUS -> {
                JsonNode head = line.before("labels");
                facts.add(new Ended(
                        Stimulus.Ending.of(head), time(head, "onset_ns"), time(head, "frame_ns"), line.position()));
            }
            case HALT -> Mark.dark(line.nanos(), line.json()).map(Marked::new).ifPresent(facts::add);
            case REPLY -> reply(line);
            case CHECKED, SECURED, READING -> {}
        }
    }

    private static OptionalLong time(JsonNode record, String field) {
        return record.has(field) ? OptionalLong.of(record.get(field).asLong()) : OptionalLong.empty();
    }

    private void command(Line line) {
        Matcher type = TYPE.matcher(line.raw());
        String name = type.find() ? type.group(1) : "command";
        if (!name.equals("heartbeat")) {
            facts.add(new Marked(new Mark(
                    line.nanos(),
                    Mark.Kind.COMMAND,
                    name + " \"" + line.before("time").path("id").asString("") + '"')));
        }
    }

    /** Quotes in users' text are escaped, so these can only be the reply's own fields. */
    private void reply(Line line) {
        String raw = line.raw();
        if (!raw.contains("\"status\":\"done\"") || raw.contains("\"traces_file\":")) {
            JsonNode reply = line.json().path("reply");
            if (reply.has("traces_file")) {
                facts.add(new TracesSaved(reply.get("traces_file").asString()));
            }
            if (reply.has("error")) {
                facts.add(new Marked(Mark.notDone(line.nanos(), reply)));
            }
        }
    }
}
