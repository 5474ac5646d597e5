package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;

/** Looks at all that must be sound for light: the lease, the interlock, the SLM, the disk, the solver and the shutter. */
record Health(Parts parts, Permit permit, DarkWatch darkness) {
    /** Returns a fault that has not been latched yet. It may also throw a {@link Trip} or a {@link DeviceException}. */
    Optional<Reason> check() {
        readInterlock();
        permit.check(parts.recorder().turnNanos());
        parts.setup().devices().slm().requireSound();
        return trouble().filter(_ -> permit.fault().isEmpty());
    }

    /** Clears a fault, or throws a {@link Refusal} if its cause lasts. */
    void reset() {
        if (permit.fault().isEmpty()) {
            return;
        }
        parts.recorder().retry();
        trouble()
                .or(() -> parts.lightSwitch().dark().map(failure -> new Reason(Code.DEVICE, failure)))
                .ifPresent(reason -> {
                    throw new Refusal(reason);
                });
        parts.setup().devices().slm().requireSound();
        readInterlock();
        permit.requireInterlock();
        permit.clearFault();
    }

    private void readInterlock() {
        boolean closed = parts.setup().devices().interlock().isClosed();
        if (closed != permit.isInterlockClosed()) {
            if (!closed) {
                var _ = parts.lightSwitch().dark();
            }
            permit.setInterlockClosed(closed);
            parts.recorder().record(Kind.READING, Json.object().put("interlock_closed", closed));
        }
    }

    private Optional<Reason> trouble() {
        return parts.recorder()
                .failure()
                .map(failure -> new Reason(Code.JOURNAL, failure))
                .or(() -> parts.slot()
                        .failure()
                        .or(parts.planners()::failure)
                        .map(failure -> new Reason(Code.SOLVER, failure)))
                .or(darkness::trouble);
    }
}
