package org.holostim.twin.session;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Limits;

/** The marks and stimuli of a session, or of several one after another. One thread at a time. */
public final class Recording implements AutoCloseable {
    /** A live one forgets the older half of either list when that is this long. */
    private static final int MAX_LIVE_ITEMS = 400_000;

    private final String name;
    private final Optional<Path> journal;
    private final List<Mark> marks = new ArrayList<>();
    private final List<Stimulus> stimuli = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private Runnable release = () -> {};
    private Limits limits = RigFile.reference().rig().limits();
    private List<Dose.Past> inherited = List.of();
    private long endNanos;

    /** What has leaked in the shams since the last stimulus, which the dose counts with the next. */
    private double shamsLeakMj;

    /** With no journal, it is live. */
    Recording(String name, Optional<Path> journal) {
        this.name = name;
        this.journal = journal;
    }

    public String name() {
        return name;
    }

    public Optional<Path> journal() {
        return journal;
    }

    public boolean isLive() {
        return journal.isEmpty();
    }

    /** In order of time, as are the stimuli. */
    public List<Mark> marks() {
        return Collections.unmodifiableList(marks);
    }

    public List<Stimulus> stimuli() {
        return Collections.unmodifiableList(stimuli);
    }

    /** What a reader should know of the source, such as a torn last line. */
    public List<String> notes() {
        return notes;
    }

    public Limits limits() {
        return limits;
    }

    public long endNanos() {
        return endNanos;
    }

    /** The index of the last item that is not after a time, or −1. */
    public static <T> int lastBy(List<T> items, ToLongFunction<T> time, long nanos) {
        int low = 0;
        for (int high = items.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (time.applyAsLong(items.get(middle)) <= nanos) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low - 1;
    }

    /** The last to have begun by then. */
    public Optional<Stimulus> stimulusAt(long nanos) {
        int index = lastBy(stimuli, Stimulus::onsetNanos, nanos);
        return index < 0 ? Optional.empty() : Optional.of(stimuli.get(index));
    }

    /** Or the nearest that there is. */
    public Optional<Stimulus> numbered(long number) {
        return stimuli.isEmpty()
                ? Optional.empty()
                : Optional.of(stimuli.get(Math.clamp(number - stimuli.getFirst().number(), 0, stimuli.size() - 1)));
    }

    /** All light in the tissue over the limit's window that ends then, with each stimulus's spread evenly over its span. */
    public double averageMw(long nanos) {
        long fromNanos = nanos - Nanos.ofMillis(1000 * limits.averageWindowS());
        double inheritedMj = fromNanos >= 0
                ? 0
                : inherited.stream()
                        .filter(past -> -Nanos.ofMillis(past.ageMs()) > fromNanos)
                        .mapToDouble(Dose.Past::energyMj)
                        .sum();
        return limits.imagingPowerMw() + (inheritedMj + mjBy(nanos) - mjBy(fromNanos)) / limits.averageWindowS();
    }

    private double mjBy(long nanos) {
        return stimulusAt(nanos)
                .map(last -> last.earlierMj()
                        + last.tissueMj()
                                * Math.min(1, (nanos - last.onsetNanos()) / Math.max(1.0, (double) last.spanNanos())))
                .orElse(stimuli.isEmpty() ? 0 : stimuli.getFirst().earlierMj());
    }

    /** Takes the light from before the timeline's start too. */
    void begin(Limits rigs, List<Dose.Past> earlier) {
        limits = rigs;
        inherited = earlier;
    }

    void extendTo(long nanos) {
        endNanos = Math.max(endNanos, nanos);
    }

    void add(Mark mark) {
        forgetSome(marks);
        marks.add(lastBy(marks, Mark::nanos, mark.nanos()) + 1, mark);
        extendTo(mark.nanos());
    }

    void add(long onsetNanos, Stimulus.Planned plan, Stimulus.Ending ending, Stimulus.Details details) {
        if (plan.sham()) {
            addSham(onsetNanos, plan.label(), ending);
            return;
        }
        forgetSome(stimuli);
        Stimulus last = stimuli.isEmpty() ? null : stimuli.getLast();
        stimuli.add(new Stimulus(
                last == null ? 1 : last.number() + 1,
                Math.max(onsetNanos, last == null ? 0 : last.onsetNanos() + 1),
                ending.spanNanos(),
                plan,
                ending.outcome(),
                plan.tissueMj() * Math.min(1, ending.litMs() / plan.litMs()) + ending.leakMj(),
                (last == null ? 0 : last.earlierMj() + last.tissueMj()) + shamsLeakMj,
                details));
        shamsLeakMj = 0;
        extendTo(stimuli.getLast().endNanos());
    }

    void addSham(long onsetNanos, String label, Stimulus.Ending ending) {
        shamsLeakMj += ending.leakMj();
        add(Mark.sham(onsetNanos, label));
    }

    /** For one that was added before its end was known. */
    void removeLastStimulus() {
        Stimulus removed = stimuli.removeLast();
        shamsLeakMj += removed.earlierMj()
                - (stimuli.isEmpty()
                        ? 0
                        : stimuli.getLast().earlierMj() + stimuli.getLast().tissueMj());
    }

    private void forgetSome(List<?> items) {
        if (isLive() && items.size() >= MAX_LIVE_ITEMS) {
            items.subList(0, MAX_LIVE_ITEMS / 2).clear();
        }
    }

    void onClose(Runnable action) {
        release = action;
    }

    @Override
    public void close() {
        release.run();
        release = () -> {};
    }
}
