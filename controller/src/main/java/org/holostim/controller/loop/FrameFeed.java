package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.FrameOrder;
import org.holostim.controller.plan.Solution;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import tools.jackson.databind.node.ObjectNode;

/** Gets a sequence's frames onto the SLM, and knows which it has, which is on its way, and since when. */
final class FrameFeed implements Frames {
    /** The sequence starts once the frames of so long a time have been drawn, or as many as the stock holds. */
    private static final long HEAD_START_NANOS = 1_000_000_000;

    /** The board's clock is known to the computer only so well. */
    private static final long DATING_NANOS = 1_000_000;

    private final Cast cast;
    private final Board board;
    private final Alarm alarm;
    private final Slm slm;
    private final Changeover changeover;
    private final FrameOrder order;
    private final FrameStock stock;
    private final Changeover.Feed feed;
    private final int loop;
    private final long refreshNanos;

    /** The samples of edges that the board has been given, and has yet to play. */
    private final Deque<Long> edges = new ArrayDeque<>();

    /** When each change came, by a write or an edge. */
    private final long[] cameNanos;

    private int stored;
    private int loaded = -1;
    private int came = -1;
    private int confirmed = -1;
    private int lastEdgeRun = -1;
    private long lastEdge;
    private long settledNanos;
    private boolean started;
    private boolean doubted;

    /** @param onTheClock whether the steps play on the board's clock, so that its edges can change the frames */
    FrameFeed(Cast cast, Board board, Alarm alarm, boolean onTheClock) {
        this.cast = cast;
        this.board = board;
        this.alarm = alarm;
        slm = cast.parts().setup().devices().slm();
        changeover = new Changeover(cast.rig());
        order = orderOf(cast);
        stock = new FrameStock(cast, order);
        feed = onTheClock && board.streams() && slm.takesEdges()
                ? order.feed(cast.rig().timing())
                : Changeover.Feed.SHOWN;
        loop = feed == Changeover.Feed.STORED
                ? order.loop(cast.rig().timing().preloadedFrames()).orElseThrow()
                : order.changes();
        refreshNanos = Nanos.ofMillis(changeover.refreshMs());
        cameNanos = new long[order.changes()];
        Stage stage = cast.parts().stage();
        if (feed != Changeover.Feed.STORED && order.changes() > 0 && stage.shows(stock.solution(0))) {
            settledNanos = stage.settledNanos();
            came = 0;
            confirmed = 0;
            cameNanos[0] = Math.max(0, settledNanos - settleNanos());
        }
        stage.lend();
    }

    static FrameOrder orderOf(Cast cast) {
        return new FrameOrder(IntStream.range(0, cast.size())
                .mapToObj(step -> cast.plan(step).solution().map(Solution::foci))
                .toList());
    }

    private long settleNanos() {
        return Math.round(
                changeover.settleSamples(feed) * 1e9 / cast.rig().laser().sampleRateHz());
    }

    long settleSamples() {
        return changeover.settleSamples(feed);
    }

    @Override
    public boolean start() {
        if (!started && (feed == Changeover.Feed.STORED ? storeAll() : showFirst())) {
            started = true;
        }
        return started;
    }

    private boolean showFirst() {
        if (order.changes() == 0) {
            return true;
        }
        if (came < 0) {
            stock.frame(0).ifPresent(frame -> show(0, frame));
        }
        OptionalInt missing = stock.drawAhead(came + 1, loop);
        return came >= 0
                && (missing.isEmpty()
                        || cast.slot(stock.firstStep(missing.getAsInt())).onsetNanos() > HEAD_START_NANOS);
    }

    /** The first edge is sent in the dark, and the panel must answer it, so that a loose cable never lights a frame. */
    private boolean storeAll() {
        for (; stored < loop && stock.frame(stored).isPresent(); stored++) {
            slm.store(stored, loop, stock.frame(stored).orElseThrow());
        }
        var _ = stock.drawAhead(stored, loop);
        if (stored == loop && cued() < 0) {
            slm.stepThrough(loop);
            board.reset();
            addEdge();
            board.flush(true, Modulator.Start.NOW);
            alarm.after(0);
        }
        return confirmed >= 0 && !board.isActive();
    }

    @Override
    public void drawAhead(int next) {
        if (feed != Changeover.Feed.STORED && next < cast.size()) {
            var _ = stock.drawAhead(Math.max(order.changeOf(next), Math.max(loaded, came) + 1), loop);
        }
    }

    /** The latest change that has come, or whose edge the board has. */
    private int cued() {
        return came + edges.size();
    }

    private boolean needsChange(int step) {
        return cast.plan(step).solution().isPresent() && order.changeOf(step) > cued();
    }

    boolean needsEdge(int step) {
        return feed != Changeover.Feed.SHOWN && needsChange(step);
    }

    @Override
    public boolean offer(int step, boolean dark) {
        int change = order.changeOf(step);
        if (!needsChange(step) || feed == Changeover.Feed.STORED || loaded == change) {
            return true;
        }
        Optional<PhaseFrame> frame = stock.frame(change);
        if (frame.isEmpty() || (feed == Changeover.Feed.SHOWN ? !dark : confirmed < change - 1)) {
            return false;
        }
        if (feed == Changeover.Feed.SHOWN) {
            show(change, frame.get());
        } else {
            slm.load(frame.get());
            loaded = change;
        }
        return true;
    }

    private void show(int change, PhaseFrame frame) {
        slm.show(frame);
        came(change, cast.nowNanos());
        confirmed = change;
    }

    private void came(int change, long nanos) {
        came = change;
        cameNanos[change] = nanos;
        settledNanos = nanos + settleNanos();
    }

    /** The first sample at which the panel can take another edge. */
    long nextEdgeSample() {
        return lastEdgeRun == board.run()
                ? lastEdge + changeover.samples(changeover.refreshMs())
                : board.firstSampleFrom(cameNanos[came] + (feed == Changeover.Feed.STORED ? refreshNanos : 0));
    }

    void addEdge() {
        lastEdgeRun = board.run();
        lastEdge = board.end();
        edges.add(lastEdge);
        board.addFlip(changeover.edgeSamples());
    }

    /** The first sample at which the latest frame has settled. */
    long settledSample() {
        return lastEdgeRun == board.run() ? lastEdge + settleSamples() : board.firstSampleFrom(settledNanos);
    }

    @Override
    public long settledNanos() {
        return settledNanos;
    }

    /** Notes the edges that the board has played, and has the panel confirm them. */
    void follow() {
        notePlayedEdges();
        int due = confirmed;
        while (due < came && alarm.reached(cameNanos[due + 1] + answerNanos())) {
            due++;
        }
        if (due > confirmed) {
            doubted = true;
            slm.requireFlips(due + 1L, this::mostEdges);
            doubted = false;
            confirmed = due;
        }
        if (!board.isActive()) {
            edges.clear();
        } else if (!edges.isEmpty() && alarm.reached(board.nanosAt(edges.element() + 1) + answerNanos())) {
            alarm.after(Performance.POLL_NANOS);
        }
    }

    /** A loaded frame's flip is waited for at once, so that the next can be written as soon as the panel will take it. */
    private long answerNanos() {
        return feed == Changeover.Feed.STORED ? refreshNanos : 0;
    }

    void notePlayedEdges() {
        while (!edges.isEmpty() && board.played() > edges.element()) {
            came(came + 1, board.nanosAt(edges.remove()));
        }
    }

    private long mostEdges() {
        double reached = board.sampleAt(cast.nowNanos() + DATING_NANOS);
        return came + 1L + edges.stream().takeWhile(edge -> edge <= reached).count();
    }

    boolean isConfirmed(int step) {
        return order.changeOf(step) <= confirmed || cast.plan(step).solution().isEmpty();
    }

    @Override
    public boolean describe(int step, ObjectNode timing) {
        if (cast.plan(step).solution().isPresent() && order.changeOf(step) <= came) {
            timing.put("frame_ns", cameNanos[order.changeOf(step)]);
        }
        return !doubted || isConfirmed(step);
    }

    @Override
    public void end() {
        if (came >= 0
                && came == order.changes() - 1
                && feed != Changeover.Feed.STORED
                && cast.totals().delivered() == cast.size()) {
            cast.parts().stage().takeBack(stock.solution(came), settledNanos);
        }
    }
}
