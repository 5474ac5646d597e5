package org.holostim.twin.view;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.DoubleProperty;
import javafx.beans.property.IntegerProperty;
import javafx.beans.property.LongProperty;
import javafx.beans.property.ObjectProperty;
import javafx.beans.property.SimpleBooleanProperty;
import javafx.beans.property.SimpleDoubleProperty;
import javafx.beans.property.SimpleIntegerProperty;
import javafx.beans.property.SimpleLongProperty;
import javafx.beans.property.SimpleObjectProperty;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import org.holostim.controller.startup.WarmUp;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;
import org.holostim.twin.replay.Inspector;
import org.holostim.twin.session.Mark;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Stimulus;

/** What the viewer shows: a recording, a place in it, the physics of the stimulus there, and a picked target. */
final class Model implements AutoCloseable {
    final ObjectProperty<Optional<Recording>> recording = new SimpleObjectProperty<>(Optional.empty());
    final LongProperty playheadNanos = new SimpleLongProperty();

    /** The stimulus at the playhead, which {@link #shown} follows. */
    final ObjectProperty<Optional<Stimulus>> wanted = new SimpleObjectProperty<>(Optional.empty());

    final ObjectProperty<Optional<Shown>> shown = new SimpleObjectProperty<>(Optional.empty());
    final ObjectProperty<Optional<TargetCheck>> picked = new SimpleObjectProperty<>(Optional.empty());

    /** Why the wanted stimulus is not shown. */
    final StringProperty trouble = new SimpleStringProperty("");

    /** The plane of the level slice, which the sample's view shows too. */
    final DoubleProperty depthUm = new SimpleDoubleProperty();

    final BooleanProperty playing = new SimpleBooleanProperty();

    /** Counts changes within the recording, or to the verdicts. */
    final IntegerProperty revision = new SimpleIntegerProperty();

    /** Of the stimuli that have been looked at, by their numbers. */
    final Map<Integer, Boolean> passed = new HashMap<>();

    final Lane physics = new Lane("physics");
    final Lane slicing = new Lane("slices");
    final Lane chores = new Lane("chores");
    private final Inspector inspector = new Inspector();

    void show(Recording next) {
        physics.cancel();
        recording.get().ifPresent(Recording::close);
        passed.clear();
        wanted.set(Optional.empty());
        present(Optional.empty());
        recording.set(Optional.of(next));
        playing.set(next.isLive());
        seek(next.numbered(1).map(Stimulus::onsetNanos).orElse(0L));
    }

    void changed() {
        revision.set(revision.get() + 1);
    }

    /** Before the first stimulus, that one is shown. */
    void seek(long nanos) {
        recording.get().ifPresent(open -> {
            playheadNanos.set(Math.clamp(nanos, 0, open.endNanos()));
            Optional<Stimulus> there = open.stimulusAt(playheadNanos.get()).or(() -> open.numbered(1));
            if (!there.equals(wanted.get())) {
                wanted.set(there);
                // In play, each would be given up for the next, and none ever seen.
                if (!playing.get() || !physics.isBusy()) {
                    inspect();
                }
            }
        });
    }

    void jump(long nanos) {
        playing.set(false);
        seek(nanos);
    }

    void goTo(long number) {
        recording.get().flatMap(open -> open.numbered(number)).ifPresent(stimulus -> jump(stimulus.onsetNanos()));
    }

    void step(int by) {
        wanted.get().ifPresent(stimulus -> goTo((long) stimulus.number() + by));
    }

    /** To the next or the last refusal, halt, fault or stimulus that is known to fail. */
    void toProblem(boolean forwards) {
        recording.get().ifPresent(open -> {
            long now = playheadNanos.get();
            LongStream times = LongStream.concat(
                    open.marks().stream().filter(Mark::isProblem).mapToLong(Mark::nanos),
                    open.stimuli().stream()
                            .filter(stimulus -> !passed.getOrDefault(stimulus.number(), true))
                            .mapToLong(Stimulus::onsetNanos));
            (forwards
                            ? times.filter(nanos -> nanos > now).min()
                            : times.filter(nanos -> nanos < now).max())
                    .ifPresent(this::jump);
        });
    }

    private void inspect() {
        wanted.get()
                .ifPresentOrElse(
                        stimulus -> physics.start(
                                "Replaying stimulus " + stimulus.number(),
                                progress -> {
                                    WarmUp.kernel();
                                    return Shown.of(stimulus, inspector, progress);
                                },
                                done -> {
                                    passed.put(stimulus.number(), done.check().passed());
                                    present(Optional.of(done));
                                    catchUp(stimulus);
                                },
                                why -> {
                                    present(Optional.empty());
                                    trouble.set(why);
                                    catchUp(stimulus);
                                }),
                        () -> present(Optional.empty()));
    }

    private void catchUp(Stimulus done) {
        changed();
        if (!wanted.get().equals(Optional.of(done))) {
            inspect();
        }
    }

    /** A pick stays with its cell from one stimulus to the next, and otherwise goes to the worst target. */
    private void present(Optional<Shown> next) {
        String label = picked.get().map(target -> target.asked().label()).orElse("");
        trouble.set("");
        picked.set(Optional.empty());
        shown.set(next);
        picked.set(next.map(Shown::check)
                .map(StimulusCheck::worstFirst)
                .flatMap(targets -> targets.stream()
                        .filter(target ->
                                !label.isEmpty() && target.asked().label().equals(label))
                        .findFirst()
                        .or(() -> targets.stream().findFirst())));
    }

    void cancel() {
        playing.set(false);
        if (chores.isBusy()) {
            chores.cancel();
        } else if (physics.isBusy()) {
            physics.cancel();
            present(Optional.empty());
            trouble.set("the replay of this stimulus was cancelled; press Enter to start it again");
        }
    }

    /** For one that was cancelled, or a scan whose traces are still coming. */
    void again() {
        inspect();
    }

    boolean isBusy() {
        return physics.isBusy() || slicing.isBusy() || chores.isBusy();
    }

    @Override
    public void close() {
        physics.cancel();
        physics.prepare(inspector::close);
        physics.close();
        slicing.close();
        chores.close();
        recording.get().ifPresent(Recording::close);
    }
}
