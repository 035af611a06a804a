import java.net.URL;
import sensordeploy.*;

/** Reads the current deployment through stubs from the first release's WSDL. */
public class ReadCurrent {
    public static void main(String[] args) throws Exception {
        DeploySensorsService_PortType service =
            new DeploySensorsService_ServiceLocator().getDeploySensorsService(new URL(args[0]));
        Deployment current = service.getCurrentDeployment(new GetCurrentDeployment()).getGetCurrentDeploymentResult();
        System.out.println(current.getSensors(0).getId());
        System.out.println(current.getNotes(current.getNotes().length - 1));
    }
}
