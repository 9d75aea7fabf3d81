// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Capabilities} from "./Capabilities.sol";
import {Did} from "./Did.sol";
import {Edit, Edits} from "./Edit.sol";
import {Epochs} from "./Epochs.sol";
import {Reviews} from "./Reviews.sol";
import {Scoring} from "./Scoring.sol";
import {Seats} from "./Seat.sol";
import {Agent, NEVER, Operator, SEAT_COUNT, Standing, Store} from "./Store.sol";
import {Wallets} from "./Wallets.sol";

/// @title Registration, hand-over and disputes over names
/// @dev Linked. The registry checks roles, the pause and signatures before it calls here.
library Names {
    /// @param signers Who consented besides the caller.
    function register(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities,
        address controller,
        bool activate,
        address[] memory signers
    ) external {
        if (!_consented(controller, signers)) revert IAgentNames.ControllerConsentRequired(controller);
        bytes32 agentId = keccak256(bytes(agentDid));
        Agent storage agent = Store.agent(agentId);
        if (agent.standing.registeredAt != 0) revert IAgentNames.AgentAlreadyRegistered(agentDid);
        if (agent.controller != address(0) && agent.controller != controller) {
            revert IAgentNames.DidReserved(agentDid, agent.controller);
        }

        (IAgentNames.Proof proof, ) = _prove(agentDid, signers);
        uint32 operatorName = _useOperator(operatorDid, controller, signers);
        agent.controller = controller;
        agent.operatorName = operatorName;
        agent.proof = proof;
        Capabilities.write(agent, capabilities);

        Standing storage standing = agent.standing;
        standing.registeredAt = uint40(block.timestamp);
        standing.updatedAt = uint40(block.timestamp);
        standing.score = Scoring.INITIAL_SCORE;
        standing.state = activate ? Registry.AgentState.Active : Registry.AgentState.Registered;
        standing.nextExpiry = NEVER;

        emit Registry.AgentRegistered(agentDid, operatorDid);
        emit IAgentNames.AgentClaimed(agentId, controller, proof, agent.generation, capabilities);
        if (activate)
            emit Registry.AgentStateChanged(agentDid, Registry.AgentState.Registered, Registry.AgentState.Active);
        if (proof == IAgentNames.Proof.Wallet) Wallets.followUsualSpelling(agentDid);
    }

    function setCapabilities(string calldata agentDid, string[] calldata capabilities) external {
        Edit memory edit = Edits.openAsController(agentDid, msg.sender);
        Capabilities.write(Store.agent(edit.agentId), capabilities);
        emit IAgentNames.CapabilitiesChanged(edit.agentId, capabilities);
        edit.save();
    }

    function proposeController(string calldata agentDid, address proposed) external {
        Edit memory edit = Edits.openAsController(agentDid, msg.sender);
        if (proposed != address(0)) _refuseIfSuspended(edit);
        Store.agent(edit.agentId).proposedController = proposed;
        emit IAgentNames.ControllerProposed(edit.agentId, proposed);
        edit.save();
    }

    function acceptController(string calldata agentDid, string calldata operatorDid) external {
        Edit memory edit = Edits.open(agentDid);
        Agent storage agent = Store.agent(edit.agentId);
        if (agent.proposedController != msg.sender) revert IAgentNames.NotProposedController(msg.sender);
        _refuseIfSuspended(edit);

        agent.operatorName = _useOperator(operatorDid, msg.sender, new address[](0));
        emit IAgentNames.ControllerChanged(edit.agentId, agent.controller, msg.sender, operatorDid);
        Reviews.noteHandOver(agent);
        agent.controller = msg.sender;
        delete agent.proposedController;
        edit.save();
    }

    function setAgentProven(string calldata agentDid, address controller, bool proven) external {
        Edit memory edit = Edits.open(agentDid);
        Agent storage agent = Store.agent(edit.agentId);
        if (agent.proof == IAgentNames.Proof.Wallet) revert IAgentNames.DidAlreadyProven(agentDid);
        if (agent.controller != controller) revert IAgentNames.UnexpectedHolder(agentDid, agent.controller);

        agent.proof = proven ? IAgentNames.Proof.Curator : IAgentNames.Proof.Claimed;
        emit IAgentNames.AgentProofChanged(edit.agentId, agent.proof);
        edit.save();
    }

    function setOperatorProven(string calldata operatorDid, address owner, bool proven) external {
        (bytes32 operatorId, Operator storage operator) = _heldOperator(operatorDid);
        if (operator.proof == IAgentNames.Proof.Wallet) revert IAgentNames.DidAlreadyProven(operatorDid);
        if (operator.owner != owner) revert IAgentNames.UnexpectedHolder(operatorDid, operator.owner);

        operator.proof = proven ? IAgentNames.Proof.Curator : IAgentNames.Proof.Claimed;
        emit IAgentNames.OperatorProofChanged(operatorId, operator.proof);
    }

    function reclaimAgentDid(string calldata agentDid, address claimant) external {
        bytes32 agentId = keccak256(bytes(agentDid));
        Agent storage agent = Store.agent(agentId);
        // A DID that is only reserved can be reclaimed too, or a mistyped claimant would lock it for good.
        if (agent.controller == address(0)) revert Registry.UnknownAgent(agentDid);
        if (agent.proof != IAgentNames.Proof.Claimed) revert IAgentNames.DidAlreadyProven(agentDid);

        emit IAgentNames.AgentDidReclaimed(agentId, agent.controller, claimant);
        delete agent.standing;
        delete agent.proposedController;
        for (uint256 i; i < SEAT_COUNT; ++i) agent.seats[i] = Seats.EMPTY;
        delete agent.surplus;
        delete agent.forfeited;
        Reviews.noteHandOver(agent);
        agent.controller = claimant;
        ++agent.generation;
        Epochs.voidDid(agentId);
    }

    function reclaimOperatorDid(string calldata operatorDid, address claimant) external {
        (bytes32 operatorId, Operator storage operator) = _heldOperator(operatorDid);
        if (operator.proof != IAgentNames.Proof.Claimed) revert IAgentNames.DidAlreadyProven(operatorDid);

        emit IAgentNames.OperatorDidReclaimed(operatorId, operator.owner, claimant);
        operator.owner = claimant;
        ++operator.generation;
        delete operator.name;
        Epochs.voidDid(operatorId);
    }

    /// @dev The agent's operator DID, or nothing once that DID was taken from whoever put the agent under it.
    function operatorOf(Agent storage agent) internal view returns (string memory operatorDid) {
        Store.Layout storage store = Store.root();
        operatorDid = store.textOf[agent.operatorName];
        Operator storage operator = store.operators[keccak256(bytes(operatorDid))];
        if (operator.name != agent.operatorName) return "";
        // A reclaim under version 1 kept the name, and shows only in the owner.
        if (operator.generation != 0 && operator.owner != agent.controller && store.rulesSince != 0) return "";
    }

    /// @dev Checks that `controller` may put an agent under the operator DID, and claims the DID if it is free.
    function _useOperator(
        string calldata operatorDid,
        address controller,
        address[] memory signers
    ) private returns (uint32 name) {
        bytes32 operatorId = keccak256(bytes(operatorDid));
        Operator storage operator = Store.root().operators[operatorId];
        address owner = operator.owner;

        if (owner == address(0)) {
            (IAgentNames.Proof proof, address wallet) = _prove(operatorDid, signers);
            operator.owner = proof == IAgentNames.Proof.Wallet ? wallet : controller;
            operator.proof = proof;
            delete operator.name;
            emit IAgentNames.OperatorClaimed(operatorId, operator.owner, proof, operatorDid);
        } else if (operator.proof == IAgentNames.Proof.Wallet) {
            if (!_consented(owner, signers)) revert IAgentNames.DidProofRequired(operatorDid, owner);
            // Version 1 proved DIDs that also name another's address.
            Did.check(operatorDid);
        } else if (owner != controller) {
            // Being the caller is not enough here: a relayer would lend its own operator DIDs to whoever it serves.
            revert IAgentNames.OperatorDidTaken(operatorDid, owner);
        }
        name = operator.name;
        if (name == 0) name = operator.name = Store.newName(operatorDid);
    }

    function _refuseIfSuspended(Edit memory edit) private pure {
        if (edit.standing.state == Registry.AgentState.Suspended) revert Registry.AgentIsSuspended(edit.agentDid);
    }

    function _heldOperator(
        string calldata operatorDid
    ) private view returns (bytes32 operatorId, Operator storage operator) {
        operatorId = keccak256(bytes(operatorDid));
        operator = Store.root().operators[operatorId];
        if (operator.owner == address(0)) revert IAgentNames.UnknownOperator(operatorDid);
    }

    function _prove(string calldata did, address[] memory signers) private view returns (IAgentNames.Proof, address) {
        (bool namesWallet, address wallet) = Did.check(did);
        if (!namesWallet) return (IAgentNames.Proof.Claimed, address(0));
        if (!_consented(wallet, signers)) revert IAgentNames.DidProofRequired(did, wallet);
        return (IAgentNames.Proof.Wallet, wallet);
    }

    function _consented(address account, address[] memory signers) private view returns (bool) {
        if (account == msg.sender) return true;
        for (uint256 i; i < signers.length; ++i) {
            if (signers[i] == account) return true;
        }
        return false;
    }
}
