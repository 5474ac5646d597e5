package org.holostim.controller.loop;

import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.Png;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Pose;
import tools.jackson.databind.node.ObjectNode;

/** Solves a hologram and puts it on the SLM, without light. */
record PrepareJob(Ticket ticket, Command.Prepare command, List<String> warnings, Parts parts) implements Job {
    /** For a planning thread. Throws a {@link Refusal} for a target that is out of reach. */
    static PrepareJob drafted(Ticket ticket, Command.Prepare asked, Pose pose, Parts parts) {
        Foci foci = parts.planner().prepared(asked.foci(), pose);
        return new PrepareJob(
                ticket,
                new Command.Prepare(foci, asked.returnFrame()),
                parts.planner().warnings(foci),
                parts);
    }

    @Override
    public Optional<ObjectNode> advance() {
        Stage stage = parts.stage();
        return stage.solve(command.foci(), null)
                .filter(solution -> stage.show(solution) && (!command.returnFrame() || stage.draw(solution)))
                .map(this::reply);
    }

    private ObjectNode reply(Solution solution) {
        ObjectNode reply = Replies.done(ticket.id()).setAll(parts.figures(solution));
        reply.put("frame_crc", solution.checksum());
        warnings.forEach(warning -> reply.withArrayProperty("warnings").add(warning));
        if (command.returnFrame()) {
            reply.put(
                    "frame_png",
                    Base64.getEncoder().encodeToString(Png.of(parts.stage().frame())));
        }
        return reply;
    }

    @Override
    public long wakeNanos() {
        return Nanos.NEVER;
    }

    @Override
    public ObjectNode abandon(Reason reason) {
        return Replies.failed(ticket.id(), reason);
    }
}
