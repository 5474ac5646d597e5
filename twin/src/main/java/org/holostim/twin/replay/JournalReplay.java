package org.holostim.twin.replay;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Line;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.twin.check.Findings;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Replays each session of a journal in turn. */
public final class JournalReplay {
    private final Path source;
    private final Optional<RigFile> world;
    private final Findings findings;
    private final long allBytes;
    private long bytes;
    private @Nullable Map<String, Foresight> foresights;
    private @Nullable SessionReplay session;

    private JournalReplay(Path source, Optional<RigFile> world, Findings findings) {
        this.source = source;
        this.world = world;
        this.findings = findings;
        allBytes = JournalReader.bytes(source);
    }

    /** A given {@code world} is simulated in place of the journal's rig. The controller still believes what it did then. */
    public static void run(Path source, Optional<RigFile> world, Findings findings) {
        var replay = new JournalReplay(source, world, findings);
        try {
            JournalReader.read(source, replay::take, findings::note);
            if (replay.session == null) {
                throw new Problem(source + " holds no session");
            }
            replay.session.finish();
        } finally {
            Optional.ofNullable(replay.session).ifPresent(SessionReplay::close);
        }
    }

    /** The rig that a header describes. */
    public static RigFile rig(JsonNode header, Path source) {
        try {
            return RigFile.of(header.path("rig"));
        } catch (IllegalArgumentException e) {
            throw new Problem(source + " describes a rig that this version cannot run: " + e.getMessage(), e);
        }
    }

    /** The world in which to replay a session, which must be able to take the recorded rig's frames and waveforms. */
    public static RigFile world(RigFile recorded, Optional<RigFile> given) {
        SlmSpec used = recorded.rig().slm();
        Rig other = given.orElse(recorded).rig();
        if (other.slm().widthPx() != used.widthPx()
                || other.slm().heightPx() != used.heightPx()
                || other.laser().sampleRateHz() != recorded.rig().laser().sampleRateHz()) {
            throw new Problem("--rig must have the SLM size and the sample rate that the journal was recorded with");
        }
        if (other.galvos().isPresent() != recorded.rig().galvos().isPresent()
                || other.aod().isPresent() != recorded.rig().aod().isPresent()) {
            throw new Problem("--rig must have the galvos and AODs that the journal was recorded with");
        }
        return given.orElse(recorded);
    }

    private void take(Line line) {
        bytes += line.bytes();
        findings.progress(bytes / (double) allBytes);
        if (line.kind() != Kind.HEADER) {
            requireNonNull(session, "a journal begins with a header")
                    .take(line, JournalReader.file(source, line.position()));
            return;
        }
        JsonNode header = line.json();
        if (session != null && session.id().equals(header.path("session").asString())) {
            return;
        }
        if (header.path("part").asInt() != 1) {
            throw new Problem(source + " joins a session at its part " + header.path("part")
                    + ", and a replay needs the files before that too");
        }
        if (session != null) {
            session.finish();
            session.close();
            session = null;
        }
        RigFile recorded = rig(header, source);
        session = new SessionReplay(
                header,
                line.nanos(),
                recorded,
                world(recorded, world),
                () -> foresight(header.path("session").asString()),
                findings);
    }

    /** The journal is read a second time only if some session needs that. */
    private Foresight foresight(String id) {
        foresights = foresights == null ? Foresight.read(source) : foresights;
        return foresights.computeIfAbsent(id, _ -> new Foresight());
    }
}
