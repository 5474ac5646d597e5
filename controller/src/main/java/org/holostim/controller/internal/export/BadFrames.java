package org.holostim.controller.internal.export;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.holostim.controller.internal.npy.NpyHeader;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Records;
import org.holostim.controller.problem.Problem;
import tools.jackson.databind.JsonNode;

/**
 * Finds the microscope's frames that had stimulation light in them, as Suite2p's {@code bad_frames.npy} lists them. The
 * journal has the frame in which each pulse began, so it takes the frame rate to know where a pulse may have ended.
 */
public final class BadFrames implements JournalReader.Stimuli {
    /** Over fewer frames than this, the journal's own stamps give the rate too roughly. */
    private static final int FEWEST_FOR_RATE = 20;

    /**
     * How the microscope recorded.
     *
     * @param planes how many ticks of the frame clock make one frame of a plane's movie
     * @param frames how many each plane's movie has, since Suite2p refuses a number past its end
     */
    public record Movie(OptionalDouble frameRateHz, int planes, OptionalInt frames) {}

    private final CsvExport.Selection selection;

    /** Each frame in which a pulse began has the longest such pulse, in seconds. */
    private final NavigableMap<Long, Double> begun = new TreeMap<>();

    private String session = "";
    private long lastFrame = Long.MIN_VALUE;

    // The rate is next measured from here.
    private long countedFrame;
    private long countedNanos;

    private double rateHz;
    private int unstamped;

    private BadFrames(CsvExport.Selection selection) {
        this.selection = selection;
    }

    /** Returns the file's bytes. Throws a {@link Problem} if the frames are not those of one recording. */
    public static byte[] of(Path journal, CsvExport.Selection selection, Movie movie, Consumer<String> notes) {
        var found = new BadFrames(selection);
        JournalReader.stimuli(journal, found, notes);
        if (found.begun.isEmpty()) {
            throw new Problem(
                    "no light in this journal has a frame; that needs the microscope's frame clock, and lines.frame_clock in the rig file");
        }
        if (found.unstamped > 0) {
            notes.accept(
                    found.unstamped + " stimuli have no frame, as after a crash, and are not among the bad frames");
        }
        if (movie.frameRateHz().isEmpty() && found.rateHz == 0) {
            throw new Problem("the journal is too short to show the microscope's frame rate; give --frame-rate-hz");
        }
        double rateHz = movie.frameRateHz().orElse(found.rateHz);
        return npy(found.begun.entrySet().stream()
                .flatMapToLong(pulse -> LongStream.rangeClosed(
                        pulse.getKey(), pulse.getKey() + (long) Math.ceil(pulse.getValue() * rateHz)))
                .filter(frame -> frame >= 0)
                .map(frame -> frame / movie.planes())
                .filter(frame -> frame < movie.frames().orElse(Integer.MAX_VALUE))
                .sorted()
                .distinct()
                .toArray());
    }

    @Override
    public void stimulus(String itsSession, JsonNode plan, JsonNode outcome) {
        var played = new Played(itsSession, plan, outcome);
        List<Long> frames = played.frames();
        if (!selection.takes(itsSession, plan, outcome)) {
            return;
        }
        unstamped += frames.isEmpty() && !played.isSham() ? 1 : 0;
        if (!frames.isEmpty()) {
            if (lastFrame != Long.MIN_VALUE && (!itsSession.equals(session) || frames.getFirst() < lastFrame)) {
                throw new Problem("the frames are counted afresh by " + Records.onset(plan, outcome)
                        + ", so the journal has several recordings; choose one with --session, --from or --to");
            }
            long nanos = outcome.path("onset_ns").asLong();
            if (lastFrame == Long.MIN_VALUE || frames.getFirst() - countedFrame >= FEWEST_FOR_RATE) {
                learnRate(lastFrame == Long.MIN_VALUE ? 0 : frames.getFirst() - countedFrame, nanos - countedNanos);
                countedFrame = frames.getFirst();
                countedNanos = nanos;
            }
            learnRate(
                    frames.getLast() - frames.getFirst(),
                    played.train()
                            .onsetNanos((frames.size() - 1)
                                    * played.train().visits().size()));
            session = itsSession;
            lastFrame = frames.getFirst();

            frames.stream()
                    .filter(_ -> !played.isSham())
                    .forEach(frame -> begun.merge(frame, played.pulseSeconds(), Math::max));
        }
    }

    /** It errs on the high side, which marks a frame too many and never one too few. A pause of the microscope only lowers it. */
    private void learnRate(long frames, long nanos) {
        if (frames >= FEWEST_FOR_RATE && nanos > 0) {
            rateHz = Math.max(rateHz, (frames + 1) * 1e9 / nanos);
        }
    }

    private static byte[] npy(long[] frames) {
        ByteBuffer bytes = ByteBuffer.allocate(NpyHeader.BYTES + Long.BYTES * frames.length)
                .order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(NpyHeader.of("<i8", false, "(" + frames.length + ",)"))
                .asLongBuffer()
                .put(frames);
        return bytes.array();
    }
}
