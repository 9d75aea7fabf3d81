// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentTrustRegistry as Registry} from "../../../contracts/interfaces/IAgentTrustRegistry.sol";
import {Handler} from "./Handler.sol";

/// @title What must hold after any sequence of calls
contract RegistryInvariants {
    struct FuzzSelector {
        address addr;
        bytes4[] selectors;
    }

    Handler private _handler;

    error Broken();

    function setUp() public {
        _handler = new Handler();
    }

    function targetContracts() public view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(_handler);
    }

    function targetSelectors() public view returns (FuzzSelector[] memory targets) {
        targets = new FuzzSelector[](1);
        targets[0] = FuzzSelector(address(_handler), new bytes4[](1));
        targets[0].selectors[0] = Handler.step.selector;
    }

    function invariantWhatIsDoneAndUndoneRaisesNothing() public view {
        if (_handler.roundTripChangedFigures()) revert Broken();
    }

    function invariantNoPenaltyIsLost() public view {
        if (_handler.penaltyWasLost()) revert Broken();
    }

    function invariantRefreshChangesNoView() public view {
        if (_handler.refreshChangedView()) revert Broken();
    }

    function invariantLaterWordBeatsEarlierSignature() public view {
        if (_handler.earlierSignatureWon()) revert Broken();
    }

    function invariantNoControllerHasAttestedItsAgent() public {
        if (_handler.hasOwnAttestation()) revert Broken();
    }

    function invariantBarHoldsForEverySpelling() public view {
        if (_handler.walletsDidsDisagree()) revert Broken();
    }

    function invariantSomeAdminCanAct() public view {
        if (!_handler.hasWorkingAdmin()) revert Broken();
    }

    function invariantLevelIsEarnedAndNoCallCrashes() public view {
        Registry.AgentRecord memory record = _handler.registry().getAgent("did:web:agent.example");
        uint8 least = record.state == Registry.AgentState.Suspended ? 101 : [0, 60, 80, 90][uint8(record.autonomy)];
        bool isEarned = record.autonomy == Registry.AutonomyLevel.Intern || record.trustScore >= least;
        if (!isEarned || record.trustScore > 100 || _handler.crashed() != 0) revert Broken();
    }
}
