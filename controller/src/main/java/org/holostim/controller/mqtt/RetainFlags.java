package org.holostim.controller.mqtt;

import org.apache.activemq.artemis.api.core.Message;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTUtil;
import org.apache.activemq.artemis.core.server.RoutingContext;
import org.apache.activemq.artemis.core.server.plugin.ActiveMQServerMessagePlugin;

/**
 * Artemis 2.57 drops a newly published retained message on its way to an MQTT 5 client that subscribed with a wildcard,
 * when it looks for that subscription's options. That would lose a status, or a retained stop. So the flag is settled here,
 * and Artemis has nothing to look up: a command keeps it, so that it can be refused, and anything else goes without, as
 * in MQTT 3.1.1. What is stored for later subscribers does not change.
 */
final class RetainFlags implements ActiveMQServerMessagePlugin {
    @Override
    public void beforeMessageRoute(Message message, RoutingContext context, boolean direct, boolean rejectDuplicates) {
        if (message.getBooleanProperty(MQTTUtil.MQTT_MESSAGE_RETAIN_KEY)) {
            message.putBooleanProperty(MQTTUtil.MQTT_MESSAGE_RETAIN_KEY, false);
            if (message.getAddress().endsWith(".command")) {
                message.putStringProperty(MQTTUtil.MQTT_MESSAGE_RETAIN_INITIAL_DISTRIBUTION_KEY, "");
            }
            message.reencode();
        }
    }
}
