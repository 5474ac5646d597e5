package org.holostim.controller.mqtt;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.protocol.Topics;
import tools.jackson.databind.JsonNode;

/** Looks for another controller of the same rig, as a plain client, so that a running one is not disturbed. */
final class Rivals {
    private static final long RETAINED_WAIT_MS = 200;

    /** A running controller publishes its status every second. */
    private static final long LIVE_WAIT_MS = 2500;

    private Rivals() {}

    /** A retained status can outlive its controller, so it takes a second, newer one to prove that there is one. */
    static boolean isAnyRunning(Broker broker, Topics topics, String ownSession)
            throws LinkException, InterruptedException {
        var statuses = new Semaphore(0);
        var listener = new Connection.Listener() {
            @Override
            public void message(String topic, byte[] payload, boolean retained) {
                JsonNode status = Client.read(payload);
                if (Client.isOnline(status)
                        && !status.path("session").asString("").equals(ownSession)) {
                    statuses.release();
                }
            }

            @Override
            public void lost(String why, boolean takenOver) {}
        };
        try (var _ = Connection.open(broker, Client.newId(), List.of(topics.of(Topics.Out.STATUS)), null, listener)) {
            return statuses.tryAcquire(RETAINED_WAIT_MS, TimeUnit.MILLISECONDS)
                    && statuses.tryAcquire(LIVE_WAIT_MS, TimeUnit.MILLISECONDS);
        }
    }
}
