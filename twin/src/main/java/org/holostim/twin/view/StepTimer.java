package org.holostim.twin.view;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import javafx.animation.AnimationTimer;
import javafx.application.Platform;
import javafx.scene.shape.Rectangle;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.Nanos;

/** Times the real window: opening a journal, and stepping through it. */
public final class StepTimer {
    private static final int WARM_UP = 10;

    /**
     * In milliseconds.
     *
     * @param openMs from asking for the journal until its timeline is drawn
     * @param stepsMs each from a jump to a stimulus anywhere in it, until every view is drawn
     * @param heapMb in use after a collection at the end
     */
    public record Times(double openMs, double firstStepMs, List<Double> stepsMs, double heapMb) {}

    private final MainWindow window;

    private StepTimer(MainWindow window) {
        this.window = window;
    }

    public static Times measure(Path journal, int width, int height, int steps) {
        Viewer.startToolkit();
        var failure = new CompletableFuture<Double>();
        var timer = new StepTimer(CompletableFuture.supplyAsync(
                        () -> new MainWindow(
                                Optional.empty(),
                                width,
                                height,
                                why -> failure.completeExceptionally(new Problem(why))),
                        Platform::runLater)
                .join());
        Model model = timer.window.model;
        double openMs = timer.time(
                () -> timer.window.chores.open(journal),
                () -> model.recording.get().isPresent() || failure.isDone());
        failure.getNow(0.0);
        double firstMs = timer.time(() -> {}, timer.window::isSettled);
        var random = new SplittableRandom(1);
        int count = model.recording.get().orElseThrow().stimuli().size();
        List<Double> stepsMs = IntStream.range(0, WARM_UP + steps)
                .mapToObj(_ -> timer.time(() -> model.goTo(1L + random.nextInt(count)), timer.window::isSettled))
                .toList();
        if (model.shown.get().filter(shown -> shown.check().passed()).isEmpty()) {
            throw new Problem("the benchmark's stimulus did not pass: " + model.trouble.get());
        }
        System.gc();
        double heapMb =
                (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) / 1e6;
        Platform.runLater(timer.window::close);
        return new Times(openMs, firstMs, stepsMs.subList(WARM_UP, stepsMs.size()), heapMb);
    }

    /** Until the frame in which the work is laid out has been rendered, which a snapshot of anything waits for. */
    private double time(Runnable action, BooleanSupplier done) {
        var drawn = new CompletableFuture<Long>();
        long startNanos = System.nanoTime();
        Platform.runLater(() -> {
            action.run();
            new AnimationTimer() {
                @Override
                public void handle(long nowNanos) {
                    if (done.getAsBoolean()) {
                        stop();
                        Platform.runLater(() -> {
                            new Rectangle(1, 1).snapshot(null, null);
                            drawn.complete(System.nanoTime());
                        });
                    }
                }
            }.start();
        });
        return Nanos.toMillis(drawn.join() - startNanos);
    }
}
