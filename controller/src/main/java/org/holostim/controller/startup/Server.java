package org.holostim.controller.startup;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.internal.optics.LensAdvice;
import org.holostim.controller.internal.scheduling.Urgency;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.loop.LiveLoop;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.ControllerLink;
import org.holostim.controller.mqtt.EmbeddedBroker;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.Signal;
import org.holostim.drivers.wiring.SlmLink;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running controller, with its journal, its link and perhaps its own broker. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);

    /**
     * How to run.
     *
     * @param embedded whether {@code broker} is where to listen, rather than where to connect
     * @param wired whether to drive the real devices that the rig file names, or simulate them all
     */
    public record Options(RigFile rig, Path journal, Broker broker, boolean embedded, Backend backend, boolean wired) {
        /** With every device simulated, whatever the rig file says. */
        public Options(RigFile rig, Path journal, Broker broker, boolean embedded, Backend backend) {
            this(rig, journal, broker, embedded, backend, false);
        }
    }

    /** Closed newest first. Only the simulated imaging is newer than the run loop, so the light goes off at once. */
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    private final CompletableFuture<Throwable> crash = new CompletableFuture<>();
    private final RigClock clock = RigClock.system();
    private final Options options;
    private volatile @Nullable LiveLoop loop;
    private volatile Broker broker;
    private boolean closed;

    /** Nothing runs until {@link #start}, but it can be closed from now on. */
    public Server(Options options) {
        this.options = options;
        broker = options.broker();
    }

    /** Returns once the controller is warm, idle and subscribed. */
    public void start() throws InterruptedException {
        start(UnaryOperator.identity());
    }

    /** The same, with a probe that may wrap the devices to watch them. */
    public void start(UnaryOperator<Devices> probe) throws InterruptedException {
        Urgency.shortenSlice();
        if (options.embedded()) {
            EmbeddedBroker.check(broker);
        }

        JournalFolder folder = open(JournalFolder.lock(options.journal()));
        // Ahead of the warm-up, since outputs that a killed controller left live must go dark at once.
        Devices devices = probe.apply(devices());
        LensAdvice.warning(options.rig()).ifPresent(warning -> LOG.warn("Mind the lens: {}", warning));
        Solver solver = open(options.backend().solver(options.rig().rig()));

        LOG.info(
                "Holograms are computed on {}: {}",
                solver.device().map(DeviceWorkspace::device).orElse("the CPU"),
                solver.choice().reason());
        Projectors.Choice shapes = solver.shapesChoice();
        if (!shapes.reason().equals(solver.choice().reason())) {
            LOG.info(
                    "Discs and pictures are computed on {}: {}",
                    shapes.device().map(Projectors.Device::device).orElse("the CPU"),
                    shapes.reason());
        }
        if (options.backend() == Backend.REFERENCE) {
            connect(folder, solver, devices);
        } else {
            WarmUp.server(solver, options.rig().rig(), options.embedded(), () -> connect(folder, solver, devices));
        }
        LOG.info(
                "Ready for commands on {} at {}", new Topics(options.rig().rig().name()).command(), broker.url());
    }

    /** The warm-up's own server has nothing to warm. */
    void startCold(UnaryOperator<Devices> probe) throws InterruptedException {
        connect(
                open(JournalFolder.lock(options.journal())),
                open(options.backend().solver(options.rig().rig())),
                probe.apply(devices()));
    }

    private Devices devices() {
        if (options.wired()
                && options.rig().rig().timing().preloadedFrames() > 0
                && options.rig().wiring().slm() instanceof SlmLink.Pcie panel
                && panel.firstEdgeShows().isEmpty()) {
            Rack.open(options.rig(), clock).close();
            throw new Problem(
                    "slm.preloaded_frames needs meadowlark.first_edge_shows, which `holostim selftest --open-shutter` finds; a wrong guess would light each step's neighbour");
        }
        return options.wired()
                ? open(Rack.open(options.rig(), clock)).devices()
                : Simulation.devices(options.rig(), clock, () -> {});
    }

    private void connect(JournalFolder folder, Solver solver, Devices devices) throws InterruptedException {
        Rig rig = options.rig().rig();
        if (options.embedded()) {
            broker = open(new EmbeddedBroker(broker)).address();
        }
        boolean realLight = options.wired()
                && (options.rig().wiring().daq().has(Signal.MODULATOR)
                        || options.rig().wiring().daq().has(Signal.SHUTTER));
        var link = new ControllerLink(
                broker, new Topics(rig.name()), realLight || rig.supervision().finishSequenceOnLinkLoss());
        if (!options.embedded()) {
            link.awaitVacantRig();
        }
        JournalFolder.Session session =
                folder.begin(rig.limits(), options.rig().settings(), clock, JournalWriter.FILE_BYTES);
        open(session.writer());
        open(folder.keepTidy(
                session,
                rig.limits(),
                options.rig().settings().at("/journal/compress").asBoolean(),
                clock));
        open(link);

        var setup =
                new Setup(rig, devices, solver, session.writer(), session.inheritance(), link.outbox(), session.id());
        LiveLoop started = open(new LiveLoop(setup, clock, crash::complete));
        loop = started;
        link.start(started, session.id());
        open(new SimulatedImaging(options.rig(), clock, link.outbox()));
    }

    private synchronized <T extends AutoCloseable> T open(T part) {
        opened.push(part);
        if (closed) {
            close();
            throw new Problem("stopped while starting");
        }
        return part;
    }

    public Broker broker() {
        return broker;
    }

    /** For an exception that ended some other thread: the rig goes dark, and into a fault. */
    public void uncaught(Thread thread, Throwable thrown) {
        LiveLoop running = loop;
        if (running != null) {
            running.halt(new Reason(Code.INTERNAL, "unexpected error in " + thread.getName() + ": " + thrown));
        }
        LOG.error("Unexpected error in {}", thread.getName(), thrown);
    }

    /** Blocks for as long as the controller can run, and returns what ended it. */
    public Throwable awaitCrash() {
        return crash.join();
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception e) {
                LOG.warn("While shutting down: {}", e.toString());
            }
        }
    }
}
